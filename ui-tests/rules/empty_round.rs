bistack::grammar! {
    struct G;
    pub all: Vec<Option<&'input str>> <- ("a"?)*;
}

fn main() {}
