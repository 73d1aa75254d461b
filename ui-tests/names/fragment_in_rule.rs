bistack::grammar! {
    struct G;
    fragment Digit <- '0'..='9';
    pub number <- Digit+;
}

fn main() {}
