bistack::rules! {
    struct Lexical;
    skip ' '+;
}

bistack::rules! {
    #[bytes]
    lexical;
    skip ' '+;
}

fn main() {}
