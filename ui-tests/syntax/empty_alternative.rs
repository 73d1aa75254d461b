bistack::grammar! {
    struct G;
    pub sign <- "-" | ;
}

fn main() {}
