bistack::grammar! {
    struct G;
    token X <- "x";
    pub both: usize <- a:X* b:X* => { a.len() * b.len() };
}

fn main() {}
