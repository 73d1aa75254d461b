bistack::grammar! {
    struct G;
    token Name <- 'a'..='z'+;
    pub statement <- expr "*" ";";
    #[operators(tightest_first)]
    expr <- expr "*" expr | expr "+" expr | Name;
}

fn main() {}
