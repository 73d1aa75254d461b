bistack::grammar! {
    struct G;
    pub start <- first "x" "y" | second "x" "z";
    first <- "a";
    second <- "a";
}

fn main() {}
