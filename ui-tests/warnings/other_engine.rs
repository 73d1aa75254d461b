#![deny(deprecated)]

bistack::grammar! {
    #[method(top_down)]
    struct Hooked;
    token "a" -> { println!("scanned") };
    pub all <- "a"+;
}

bistack::grammar! {
    #[method(top_down)]
    struct Sized;
    type State = usize;
    token Field <- ':' read_on! { Some(*state) };
    pub record <- width Field;
    width <- "1" => { *state = 1 };
}

bistack::grammar! {
    #[code(direct)]
    #[method(trie)]
    struct Trie;
    pub all <- "a" "b";
}

bistack::grammar! {
    #[code(direct)]
    struct Context;
    pub all <- "a" second;
    "a" second <- "a" "b";
}

fn main() {}
