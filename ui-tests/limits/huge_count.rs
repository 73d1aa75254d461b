bistack::grammar! {
    struct G;
    pub many <- "x"{1000000};
}

fn main() {}
