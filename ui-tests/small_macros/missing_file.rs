bistack::patterns! {
    struct P;
    include_lines!("no-such-words.txt");
}

fn main() {
    P::matches("a");
}
