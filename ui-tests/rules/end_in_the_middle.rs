bistack::grammar! {
    struct G;
    pub line <- "a" &(("\n" | EOI) "b"?);
}

fn main() {}
