bistack::grammar! {
    struct G;
    token High <- b'\xff';
}

fn main() {}
