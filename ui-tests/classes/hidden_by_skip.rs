bistack::grammar! {
    struct G;
    class Blank(' ', '\t');
    skip Blank+;
    pub pair <- "a" Blank "b";
}

fn main() {}
