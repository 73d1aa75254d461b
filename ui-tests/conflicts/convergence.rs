bistack::grammar! {
    struct G;
    pub s <- "a" "b" ("c" | "d") | "b" "c" | "a" s;
}

fn main() {}
