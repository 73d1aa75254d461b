bistack::grammar! {
    struct G;
    token Comment <- "/*" (ANY - "*/")* "*/";
}

fn main() {}
