bistack::grammar! {
    struct G;
    precedence { left "-"; }
    #[prec("-")]
    pub e <- "-" e | "1";
}

fn main() {}
