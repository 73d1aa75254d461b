bistack::grammar! {
    struct G;
    skip Blank <- ' '+;
    pub pair <- "a" Blank "b";
}

fn main() {}
