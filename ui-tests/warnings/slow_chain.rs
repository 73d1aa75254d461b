#![deny(deprecated)]

bistack::grammar! {
    #[fork(first)]
    struct Unranked;
    pub expr <- difference | "1";
    difference <- expr "-" expr;
}

bistack::grammar! {
    #[fork(ordered)]
    struct Between;
    #[operators(tightest_first)]
    pub test <- "x" | test "between" test "and" test | test "and" test;
}

fn main() {}
