bistack::grammar! {
    struct G;
    mod views;
    pub if_else <- "if" ifElse;
    ifElse <- "else";
}

fn main() {}
