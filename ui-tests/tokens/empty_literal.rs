bistack::grammar! {
    struct G;
    pub list <- "a" | "";
}

fn main() {}
