bistack::grammar! {
    #[scanner(none)]
    struct G;
    token Word <- 'a'..='z'+;
    skip ' ' -> { scanner.skip() };
    pub words <- Word*;
}

fn main() {}
