bistack::grammar! {
    struct G;
    token Name <- 'a'..='z'+;
    pub file <- section+;
    section <- Name ":" (Name | "(" section ")")*;
}

fn main() {}
