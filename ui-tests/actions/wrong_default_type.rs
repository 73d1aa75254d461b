bistack::grammar! {
    struct G;
    token Name <- 'a'..='z'+;
    pub number: u8 <- "(" Name ")";
}

fn main() {}
