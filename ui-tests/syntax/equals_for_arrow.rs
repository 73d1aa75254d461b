bistack::grammar! {
    struct G;
    pub sum: u8 = "1" => { 1 };
}

fn main() {}
