bistack::grammar! {
    struct G;
    token Group <- "(" inner ")";
    inner <- "x";
}

fn main() {}
