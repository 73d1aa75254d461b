bistack::grammar! {
    struct G;
    fragment Parens <- '(' Parens* ')';
    token Call <- 'f' peek!(Parens);
}

fn main() {}
