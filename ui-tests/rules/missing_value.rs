bistack::grammar! {
    struct G;
    pub value: u8 <- "(" ")";
}

fn main() {}
