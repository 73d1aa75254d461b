bistack::grammar! {
    struct G;
    skip ' '+;
    pub say: Vec<char> <- "say" '"' (ANY - '"')* '"';
}

fn main() {}
