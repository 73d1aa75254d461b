bistack::grammar! {
    struct G;
    pub list <- "(" items ")";
    items <- items "x";
}

fn main() {}
