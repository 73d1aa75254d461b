bistack::grammar! {
    struct G;
    token Digits <- '0'..='9'*;
    skip ' '?;
}

fn main() {}
