bistack::grammar! {
    #[method(top_down)]
    struct G;
    pub call <- callee "(" ")";
    callee <- call | "f";
}

fn main() {}
