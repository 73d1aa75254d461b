bistack::grammar! {
    #[scanner(none)]
    #[commit]
    #[deny(deprecated)]
    struct G;
    pub operator <- "<" | "<=";
}

fn main() {}
