bistack::grammar! {
    struct G;
    pub window <- ("a" | "b")* "a" ("a" | "b"){40};
}

fn main() {}
