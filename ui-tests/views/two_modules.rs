bistack::grammar! {
    struct G;
    mod views;
    mod nodes;
    pub word <- "a";
}

fn main() {}
