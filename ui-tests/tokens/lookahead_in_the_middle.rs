bistack::grammar! {
    struct G;
    token Quoted <- '"' (!'"' ANY)* '"';
    token Dot <- '.' !"..";
    pub item <- Quoted | Dot;
}

fn main() {}
