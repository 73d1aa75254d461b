bistack::grammar! {
    struct Names;
    type Error = &'input str;
    pub name <- "a";
}

fn main() {
    Names::name().stream();
}
