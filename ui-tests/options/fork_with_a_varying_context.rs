bistack::grammar! {
    #[fork]
    struct G;
    pub s <- word "-"* "x" | other "-"* "y" | last "-"+ "z";
    word <- "a";
    other <- "a";
    last <- "b" &("-"+ "z");
}

fn main() {}
