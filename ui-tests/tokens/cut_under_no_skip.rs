bistack::grammar! {
    struct G;
    skip ' ';
    pub test <- "if" name;
    #[no_skip]
    name <- 'a'..='z'+;
}

fn main() {}
