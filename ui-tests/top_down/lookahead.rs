bistack::grammar! {
    #[method(top_down)]
    struct G;
    pub item <- name "b"?;
    name <- "a" !"c";
}

fn main() {}
