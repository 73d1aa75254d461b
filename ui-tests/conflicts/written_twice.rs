bistack::grammar! {
    struct G;
    pub value <- "true" | "false" | "null" | "false";
}

fn main() {}
