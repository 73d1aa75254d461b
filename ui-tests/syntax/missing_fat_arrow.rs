bistack::grammar! {
    struct G;
    pub two: u8 <- "2" { 1 + 1 };
}

fn main() {
    G::two().parse("2").unwrap();
}
