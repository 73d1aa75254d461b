bistack::grammar! {
    struct Lines;
    skip '\n' -> { if scanner.can_take(token!(line)) { scanner.insert_before(token!(";")) } };
    pub line <- "a" ";";
}

fn main() {}
