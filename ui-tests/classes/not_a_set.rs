bistack::grammar! {
    struct G;
    class Pair('a'+);
}

fn main() {}
