bistack::grammar! {
    struct G;
    #[deny(unused_variables)]
    token Word <- 'a'..='z'+ -> { let in_hook = 0; };
    pub word <- Word;
}

fn main() {}
