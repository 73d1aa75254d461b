bistack::grammar! {
    struct G;
    token Name <- 'a'..='z'+;
    pub rules <- rule | rules rule;
    rule <- Name ":" body;
    body <- () | body Name;
}

fn main() {}
