bistack::grammar! {
    struct G;
    pub quoted <- "'" !"'"* "'";
}

fn main() {}
