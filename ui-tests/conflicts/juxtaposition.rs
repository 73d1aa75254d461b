bistack::grammar! {
    struct G;
    token Name <- 'a'..='z'+;
    pub term <- term term | Name;
}

fn main() {}
