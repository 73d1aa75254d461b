bistack::grammar! {
    struct G;
    pub word <- nocas!("if");
}

fn main() {}
