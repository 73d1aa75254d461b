bistack::grammar! {
    struct Names;
    pub place: bistack::Position <- at:position!() "a";
    token Name <- position!('a'..='z'+);
}

fn main() {}
