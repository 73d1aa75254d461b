bistack::grammar! {
    struct G;
    precedence { left "-"; right NEG; }
    pub e <- e "-" e | #[prec(NGE)] "-" e | "1";
}

fn main() {}
