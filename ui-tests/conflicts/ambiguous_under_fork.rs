#![deny(warnings)]

bistack::grammar! {
    #[fork]
    struct G;
    token Name <- 'a'..='z'+;
    pub statement <- declaration | product ";";
    declaration <- Name "*" Name ";";
    product <- Name ++ "*";
}

fn main() {
    G::statement().parse("a*b;").unwrap();
}
