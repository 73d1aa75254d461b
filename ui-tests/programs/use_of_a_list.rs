bistack::grammar! {
    struct Numbers;
    use common::{lexical, lists};
    pub one <- "1";
}

fn main() {}
