bistack::grammar! {
    struct G;
    skip ' '+
    token Name <- 'a'..='z'+;
    pub list: Vec<&'input str> <- item*
    item: &'input str <- Name;
}

fn main() {
    G::list().parse("a b").unwrap();
}
