bistack::grammar! {
    #[method(lalr)]
    struct G;
    pub s <- m "a" | n "a";
    m <- "t" p | "t" q "b";
    n <- "u" q | "u" p "b";
    p <- "x";
    q <- "x";
}

fn main() {}
