bistack::grammar! {
    struct G;
    pub all <- (word ' ')*;
    word: usize;
    word ' ' <- letters:'a'+ '\t' => { letters.len() };
}

fn main() {}
