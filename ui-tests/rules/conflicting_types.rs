bistack::grammar! {
    struct G;
    pub value: u8 <- "1" => { 1 };
    value: i8 <- "-" => { -1 };
}

fn main() {}
