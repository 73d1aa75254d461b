bistack::grammar! {
    struct G;
    class Nothing();
}

fn main() {}
