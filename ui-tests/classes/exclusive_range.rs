bistack::grammar! {
    struct G;
    class Digit('0'..'9');
}

fn main() {}
