bistack::grammar! {
    struct G;
    pub word: &'input str <- "a";
}

fn main() {
    G::word().parse_reader(std::io::stdin()).unwrap();
}
