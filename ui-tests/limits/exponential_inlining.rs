bistack::grammar! {
    struct G;
    pub start <- four<four<four<four<four<four<four<four<four<four<four<four<"x">>>>>>>>>>>>;
    #[inline]
    four<X> <- X X X X;
}

fn main() {}
