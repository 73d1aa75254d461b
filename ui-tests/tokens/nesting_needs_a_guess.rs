bistack::grammar! {
    struct G;
    token Comment <- "/*" (Comment | ANY)* "*/";
}

fn main() {}
