bistack::grammar! {
    struct G;
    class Small('a'..='z');
    class Nothing('a'..='f' - Small);
}

fn main() {}
