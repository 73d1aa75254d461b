bistack::grammar! {
    #[method(trie)]
    struct G;
    pub s <- "a" x | "b" y;
    x <- "c";
    y <- "c";
}

fn main() {}
