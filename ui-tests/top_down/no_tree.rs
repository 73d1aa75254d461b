bistack::grammar! {
    #[method(top_down, k = 3)]
    struct G;
    pub s <- first "x" "y" | second "x" "z";
    first <- "a";
    second <- "a";
}

fn main() {
    G::s().parse("axy").unwrap();
    G::s().tree("axy").unwrap();
}
