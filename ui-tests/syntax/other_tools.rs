bistack::grammar! {
    struct G;
    pub peg <- "a" / "b";
    pub pest <- "a" ~ "b";
    pub lalrpop <- <x:peg>;
    pub ebnf <- [peg];
}

fn main() {}
