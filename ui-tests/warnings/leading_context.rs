#![deny(warnings)]

bistack::grammar! {
    struct G;
    pub statement <- &"return" value;
    value <- "return";
}

fn main() {}
