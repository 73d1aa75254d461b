bistack::rewrite! {
    struct R;
    'a'..='z' <- '0';
}

fn main() {}
