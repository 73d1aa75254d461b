bistack::grammar! {
    #[methd(lalr)]
    #[prefer(shortest)]
    struct G;
    pub one <- "1";
}

fn main() {}
