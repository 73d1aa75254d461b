bistack::grammar! {
    #[method(trie)]
    struct G;
    #[fork(first)]
    pub sum <- sum "+" sum | "1";
}

fn main() {}
