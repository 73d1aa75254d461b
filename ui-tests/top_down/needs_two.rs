bistack::grammar! {
    #[method(top_down)]
    struct G;
    token Name <- 'a'..='z'+;
    pub statement <- Name "=" Name | Name "(" ")";
}

fn main() {}
