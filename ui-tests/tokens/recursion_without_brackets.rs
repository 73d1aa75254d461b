bistack::grammar! {
    struct G;
    token Sum <- Sum '+' '1' | '1';
}

fn main() {}
