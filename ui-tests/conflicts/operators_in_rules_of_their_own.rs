bistack::grammar! {
    struct Sums;
    token Name <- 'a'..='z'+;
    pub expr <- product | sum | Name;
    product <- expr "*" expr;
    sum <- expr "+" expr;
}

fn main() {}
