bistack::grammar! {
    struct G;
    token Number <- '0'..='9'+;
    pub expr <- expr "+" expr | Number;
}

fn main() {
    G::expr().parse("1+2").unwrap();
}
