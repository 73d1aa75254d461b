bistack::grammar! {
    struct G;
    pub sum <- #[fork] sum "+" sum | "1";
}

fn main() {}
