bistack::grammar! {
    struct G;
    pub number <- regex!(r"[0-9]+");
}

fn main() {}
