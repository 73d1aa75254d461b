bistack::grammar! {
    struct G;
    pub some <- "a"{3,1};
}

fn main() {}
