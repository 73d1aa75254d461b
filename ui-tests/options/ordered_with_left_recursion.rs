bistack::grammar! {
    #[fork(ordered)]
    struct Sums;
    pub expr <- expr "+" expr | expr "*" expr | "1";
}

fn main() {}
