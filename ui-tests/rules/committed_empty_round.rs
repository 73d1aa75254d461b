bistack::grammar! {
    #[commit]
    struct G;
    pub items <- ("a"? "b"?)*;
}

fn main() {}
