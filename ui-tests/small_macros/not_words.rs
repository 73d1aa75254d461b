bistack::patterns! {
    #[algorithm(shift_or)]
    struct P;
    "ab";
    'a'+;
}

fn main() {}
