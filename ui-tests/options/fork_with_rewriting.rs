bistack::grammar! {
    #[fork]
    struct G;
    pub pair <- "a" "b";
    "a" "b" <- "b" "a";
}

fn main() {}
