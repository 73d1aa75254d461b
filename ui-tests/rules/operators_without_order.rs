bistack::grammar! {
    struct G;
    #[operators]
    pub sum <- sum "+" sum | "1";
}

fn main() {}
