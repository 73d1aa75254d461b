bistack::grammar! {
    struct G;
    token Name <- 'a'..='z'+;
    class Empty('z'..='a');
    pub list <- Nmae ("," itme)*;
    item <- Name;
    pub other <- list<Name>;
}

fn main() {}
