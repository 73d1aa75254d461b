bistack::grammar! {
    struct G;
    token Name <- 'a'..='z'+;
    pub start <- expr ";" | first "x" "y" | second "x" "z";
    expr <- expr "+" expr | Name;
    first <- "@";
    second <- "@";
}

fn main() {}
