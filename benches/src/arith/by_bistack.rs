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

/// A parser of the grammar that has a rule for each level.
macro_rules! layered {
    ($(#[$option:meta])?) => {{
        bistack::grammar! {
            $(#[$option])?
            struct Layered;

            skip (' ' | '\n')+;
            token Number: Int <- '0'..='9'+ => { int(text.as_bytes()) };

            pub sum: Int <- () => { Int::default() } | a:sum b:expr ";" => { a + b };
            expr: Int <- term | a:expr "+" b:term => { a + b } | a:expr "-" b:term => { a - b };
            term: Int <- factor | a:term "*" b:factor => { a * b };
            factor: Int <- Number | "-" a:factor => { -a } | "(" expr ")";
        }
        Layered::sum()
    }};
}

pub fn top_down(text: &str) -> Option<i64> {
    layered!(#[method(top_down)]).parse(text).ok().map(|sum| sum.0)
}

pub fn plain(text: &str) -> Option<i64> {
    layered!().parse(text).ok().map(|sum| sum.0)
}

bistack::grammar! {
    /// The layered grammar, with the reduce set of each rule written as its right context.
    struct InContext;

    skip (' ' | '\n')+;
    token Number: Int <- '0'..='9'+ => { int(text.as_bytes()) };

    class First(Number, "-", "(");
    class AfterExpr("+", "-", ")", ";");
    class AfterTerm(AfterExpr, "*");

    pub sum: Int <- &(First | EOI) => { Int::default() } | a:sum b:expr ";" &(First | EOI) => { a + b };
    expr: Int
        <- term &AfterExpr
         | a:expr "+" b:term &AfterExpr => { a + b }
         | a:expr "-" b:term &AfterExpr => { a - b };
    term: Int <- factor &AfterTerm | a:term "*" b:factor &AfterTerm => { a * b };
    factor: Int <- Number &AfterTerm | "-" a:factor &AfterTerm => { -a } | "(" expr ")" &AfterTerm;
}

pub fn in_context(text: &str) -> Option<i64> {
    InContext::sum().parse(text).ok().map(|sum| sum.0)
}
