bistack::patterns! {
    struct Tags;
    regex!("<.*?>");
}

fn main() {}
