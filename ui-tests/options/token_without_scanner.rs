bistack::grammar! {
    #[scanner(none)]
    struct G;
    skip ' ';
    pub word <- !"if" 'a'..='z'+;
}

fn main() {}
