bistack::grammar! {
    struct G;
    token Name <- 'a'..='z'+;
    token Line <- '\n' -> { scanner.skip() };
    pub names <- (!(Name "=") Name)* Name "=";
}

fn main() {}
