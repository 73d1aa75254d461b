bistack::grammar! {
    struct G;
    reserve "let";
    pub item <- "let";
}

fn main() {}
