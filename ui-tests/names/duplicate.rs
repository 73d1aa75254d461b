bistack::grammar! {
    struct G;
    class Name('a'..='z');
    token Name <- '0'..='9'+;
}

fn main() {}
