bistack::grammar! {
    struct G;
    token Number <- regex!(r"[0-9+");
    token Line <- regex!(r"^a");
}

fn main() {}
