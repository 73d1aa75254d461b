bistack::grammar! {
    struct G;
    skip regex!(r"\s+");
    token Name <- 'a'..='z'+;
    pub statement <- "return" !"\n" Name ";";
}

fn main() {}
