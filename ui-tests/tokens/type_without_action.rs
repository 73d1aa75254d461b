bistack::grammar! {
    struct G;
    token Number: u32 <- '0'..='9'+;
}

fn main() {}
