bistack::grammar! {
    struct G;
    enum Kind;
    token Number: u8 <- '0'..='9' => { text.parse()? };
    pub sum: u8 <- a:sum "+" b:term => { a + b } | Number;
}

fn main() {
    let value: u8 = G::sum().max_depth(9).parse("1").unwrap();
    let first = G::tokens("1").next().unwrap().unwrap();
    assert!(value == 1 && first.kind() == Some(Kind::Number) && G::STATES > 0);
}
