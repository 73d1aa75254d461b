//! A user's program.

bistack::grammar! {
    struct Dialect;
    use user::sums;
    term <- "dozen" => { 12 };
}

fn main() {
    assert_eq!(Dialect::sum().parse("1 + (dozen)").unwrap(), 13);
    assert_eq!(user::Sum::sum().parse("1 + (2 + 39)").unwrap(), 42);
    assert_eq!(user::Words::find_overlapping("ab".repeat(100).as_str()).count(), 200);
    assert_eq!(user::Sort::rewrite("baba").unwrap(), "aabb");
    println!("the macros work");
}
