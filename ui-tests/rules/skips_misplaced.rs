bistack::grammar! {
    struct Optional;
    skip ' ';
    #[no_skip]
    pub signs <- "-"? "+"?;
}

bistack::grammar! {
    struct Both;
    skip ' ';
    #[no_skip]
    #[allow_skip]
    pub pair <- "a" inner;
    #[inline]
    #[allow_skip]
    inner <- "b" "c";
}

bistack::grammar! {
    struct Empty;
    skip ' ';
    #[no_skip]
    pub pair <- "a" inner;
    #[allow_skip]
    inner <- "b"*;
}

bistack::grammar! {
    #[method(top_down)]
    struct TopDown;
    skip ' ';
    #[no_skip]
    pub pair <- "a" "b";
}

bistack::grammar! {
    #[scanner(none)]
    struct Nothing;
    skip ' '*;
    pub pair <- "a" "b";
}

bistack::grammar! {
    #[scanner(none)]
    #[commit]
    struct Nests;
    skip Comment <- "(" Comment* ")";
    pub item <- !("a" "b") "a" ANY;
}

fn main() {}
