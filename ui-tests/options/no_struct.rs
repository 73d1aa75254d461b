bistack::grammar! {
    pub one <- "1";
}

fn main() {}
