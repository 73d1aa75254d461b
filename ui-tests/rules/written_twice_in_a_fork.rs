bistack::grammar! {
    #[fork(first)]
    struct G;
    pub value <- "true" | "false" | "true";
}

fn main() {}
