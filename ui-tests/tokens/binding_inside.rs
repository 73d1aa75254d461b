bistack::grammar! {
    struct G;
    token Quoted <- '"' inner:('a'..='z')* '"';
}

fn main() {}
