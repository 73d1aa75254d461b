bistack::grammar! {
    struct G;
    token Name <- 'a'..='z'+;
    token Keyword <- "if" | "else";
}

fn main() {}
