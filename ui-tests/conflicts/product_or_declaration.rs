bistack::grammar! {
    struct G;
    token Name <- 'a'..='z'+;
    pub statement <- expr ";" | declaration;
    declaration <- type_name "*" Name ";";
    type_name <- Name;
    expr <- expr "*" atom | atom;
    atom <- Name;
}

fn main() {}
