bistack::grammar! {
    struct G;
    pub all <- nested;
    #[inline]
    nested <- "(" nested? ")";
}

fn main() {}
