bistack::grammar! {
    struct G;
    pub item <- !keyword "a" | !("a" "b") "c";
    keyword <- "if" | "else";
}

fn main() {}
