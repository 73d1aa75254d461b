bistack::grammar! {
    struct G;
    token Number: u8 <- '0'..='9' => { text.parse()? };
    token Name <- 'a'..='z'+;
    class Atom(Number, Name);
    pub atom: u8 <- Atom;
}

fn main() {}
