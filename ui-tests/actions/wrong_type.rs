bistack::grammar! {
    struct G;
    pub one: u8 <- "1" => { "one" };
}

fn main() {
    let _: u8 = G::one().parse("1").unwrap();
}
