bistack::grammar! {
    struct Names<'arena>;
    token Name <- 'a'..='z'+;
    pub name: &'arena str <- name:Name => { name };
}

fn main() {}
