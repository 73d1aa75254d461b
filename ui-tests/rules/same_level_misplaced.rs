bistack::grammar! {
    struct Sums;
    #[operators(tightest_first)]
    pub expr <- #[same_level] expr "+" expr | #[same_level] #[right] expr "-" expr | "1";
}

fn main() {}
