bistack::grammar! {
    struct G;
    token N: u8 <- '0'..='9' => { text.parse()? };
    pub pair: u8 <- "+" N;
    "+" N <- N "+";
}

fn main() {}
