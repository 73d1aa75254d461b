bistack::grammar! {
    struct G;
    token Number <- '0'..='9'+;
    pub expr <- expr "+" expr | expr "-" expr | expr "*" expr | "-" expr | "(" expr ")" | Number;
}

fn main() {}
