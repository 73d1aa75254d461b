bistack::grammar! {
    struct G;
    token Comment <- "/*" (Comment | 'a')* "*/";
}

fn main() {}
