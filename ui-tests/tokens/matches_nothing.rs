bistack::grammar! {
    struct G;
    token Never <- regex!(r"[^\s\S]");
}

fn main() {}
