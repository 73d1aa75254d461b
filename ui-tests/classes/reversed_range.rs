bistack::grammar! {
    struct G;
    class Digit('9'..='0');
}

fn main() {}
