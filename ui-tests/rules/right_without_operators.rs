bistack::grammar! {
    struct G;
    pub power <- #[right] power "^" power | "1";
}

fn main() {}
