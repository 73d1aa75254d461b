bistack::grammar! {
    struct G;
    class Start(unicode!(XID_Strat));
}

fn main() {}
