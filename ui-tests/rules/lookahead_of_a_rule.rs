bistack::grammar! {
    struct G;
    pub item <- !group "(" "b";
    group <- "(" group? ")";
}

fn main() {}
