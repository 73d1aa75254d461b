bistack::patterns! {
    struct P;
    'a'*;
}

fn main() {}
