bistack::grammar! {
    struct G;
    pub one: u8 <- "1" => 1 | "2" => { 2 };
}

fn main() {}
