bistack::grammar! {
    struct G;
    token Name <- 'a'..='z'+;
    pub length: usize <- name:Name => { name. };
}

fn main() {
    let _: usize = G::length().parse("a").unwrap();
}
