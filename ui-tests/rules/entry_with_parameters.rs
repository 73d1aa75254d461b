bistack::grammar! {
    struct G;
    pub list<X> <- X*;
}

fn main() {}
