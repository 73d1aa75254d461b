bistack::grammar! {
    struct G;
    pub statement <- condition statement | condition statement "else" statement | ";";
    condition <- "if" "x";
}

fn main() {}
