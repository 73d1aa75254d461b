bistack::grammar! {
    struct G;
    precedence { left "+"; right "+"; }
    pub e <- e "+" e | "1";
}

fn main() {}
