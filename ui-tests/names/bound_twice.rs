bistack::grammar! {
    struct G;
    token Name <- 'a'..='z'+;
    pub pair: usize <- a:Name "=" a:Name => { a.len() };
}

fn main() {}
