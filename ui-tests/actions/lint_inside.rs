#![deny(warnings)]

bistack::grammar! {
    struct G;
    pub one: u8 <- digit:"1" => { let spare = 2; 1 };
}

fn main() {
    G::one().parse("1").unwrap();
}
