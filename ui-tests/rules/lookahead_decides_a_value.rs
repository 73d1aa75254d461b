bistack::grammar! {
    struct G;
    pub pair <- item ("b" | "c");
    item: u8 <- "a" (peek!("b") => { 1 } | !"b" => { 2 });
}

fn main() {}
