bistack::rules! {
    lexical;
    token Number: u32 <- '0'..='9'+ => { text };
    list <- Numbr ** ",";
}

bistack::grammar! {
    struct Numbers;
    use lexical;
    pub all <- "[" list "]";
}

fn main() {}
