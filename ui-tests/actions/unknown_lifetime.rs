bistack::grammar! {
    struct G;
    pub word: &'a str <- "a";
}

fn main() {}
