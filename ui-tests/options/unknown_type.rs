bistack::grammar! {
    struct G;
    type Errror = String;
}

fn main() {}
