bistack::rewrite! {
    struct R;
    "ab" <- "ba";
    "ba" <- "ab";
}

fn main() {
    R::rewrite("ab").unwrap();
}
