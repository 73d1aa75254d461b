bistack::grammar! {
    struct G;
    pub one <- "1" => { 1 };
}

fn main() {}
