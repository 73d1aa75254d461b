bistack::grammar! {
    struct G;
    token Number: u32 <- '0'..='9'+ => { text.parse()? };
    pub sum: u32 <- a:sum "+" b:Numbre => { a + b } | Number;
}

fn main() {
    let sum: u32 = G::sum().parse("1+2").unwrap();
    println!("{sum}");
}
