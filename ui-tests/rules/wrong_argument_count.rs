bistack::grammar! {
    struct G;
    list<X, Sep> <- X ** Sep;
    pub one <- list<"a">;
}

fn main() {}
