bistack::grammar! {
    struct G;
    token Name <- 'a'..='z'+;
    pub pair: usize <- all:("=" one:Name) => { all.len() };
}

fn main() {}
