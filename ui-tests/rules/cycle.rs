bistack::grammar! {
    struct G;
    pub start <- a b;
    a <- "a";
    b <- "b";
    a b <- b a;
    b a <- a b;
}

fn main() {}
