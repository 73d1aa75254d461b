bistack::grammar! {
    struct Names<'arena B>;
    pub name <- "a";
}

fn main() {}
