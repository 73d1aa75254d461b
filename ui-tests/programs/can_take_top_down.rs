bistack::grammar! {
    #[method(top_down)]
    struct Lines;
    skip '\n' -> { if scanner.can_take(token!(";")) { scanner.insert(token!(";")) } };
    pub lines <- ("a" ";")*;
}

fn main() {}
