bistack::grammar! {
    struct G;
    type Token = char;
    token "a" = 'a';
    pub pair <- "a" "b";
}

fn main() {}
