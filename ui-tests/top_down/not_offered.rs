bistack::grammar! {
    #[method(top_down)]
    struct G;
    precedence { left "+"; }
    pub sum <- sum "+" sum | word;
    word <- "a" &EOI;
}

fn main() {}
