bistack::grammar! {
    #[method(top_down, k = 2)]
    struct G;
    pub list <- "x"* "a" | "x"* "b";
}

fn main() {}
