bistack::grammar! {
    struct G;
    pub word <- "a" word "a" | "b" word "b" | ();
}

fn main() {}
