bistack::grammar! {
    #[fork(first)]
    struct Quotes;
    token Name <- 'a'..='z';
    token Comment <- "/*" lazy!(ANY*) "*/";
    pub quote <- "<" lazy!((Name | ">" | Comment)*) ">";
}

fn main() {}
