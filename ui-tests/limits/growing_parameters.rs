bistack::grammar! {
    struct G;
    pub start <- grow<"x">;
    grow<X> <- X | grow<(X X)>;
}

fn main() {}
