use super::{Int, int};

bistack::grammar! {
    struct Arithmetic;

    skip (' ' | '\n')+;
    token Number: Int <- '0'..='9'+ => { int(text.as_bytes()) };

    precedence { left "+" "-"; left "*"; right NEG; }

    pub sum: Int <- () => { Int::default() } | a:sum b:expr ";" => { a + b };

    expr: Int
        <- a:expr "+" b:expr => { a + b }
         | a:expr "-" b:expr => { a - b }
         | a:expr "*" b:expr => { a * b }
         | #[prec(NEG)] "-" a:expr => { -a }
         | "(" expr ")"
         | Number;
}

pub fn bistack(text: &str) -> Option<i64> {
    Arithmetic::sum().parse(text).ok().map(|sum| sum.0)
}
