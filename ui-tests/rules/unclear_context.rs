bistack::grammar! {
    struct G;
    pub start <- item "x"*;
    item <- "a" "x"? &("x"+);
}

fn main() {}
