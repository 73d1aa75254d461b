bistack::grammar! {
    struct Calls;
    pub call <- "f" (#[cfg(not(debug_assertions))] "()");
    #[cfg(not(debug_assertions))]
    argument <- "x";
    pub arguments <- argument*;
}

fn main() {}
