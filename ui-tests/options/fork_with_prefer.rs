bistack::grammar! {
    #[fork]
    #[prefer(longest)]
    struct G;
    pub sum <- sum "+" sum | "1";
}

fn main() {}
