bistack::grammar! {
    struct G;
    class First('a', Second);
    class Second('b', First);
}

fn main() {}
