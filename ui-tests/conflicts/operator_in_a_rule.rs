bistack::grammar! {
    struct G;
    precedence { left "+"; }
    pub sum <- sum operator sum | "a";
    operator <- "+";
}

fn main() {}
