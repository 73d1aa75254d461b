bistack::grammar! {
    struct Shapes;
    token Word <- 'a'..='z'+;
    pub sound <- list<Word>;
    pub unsound <- list<(Word?)>;
    list<X>: Vec<X> <- X*;
}

bistack::grammar! {
    struct Types;
    token Word <- 'a'..='z'+;
    token Number: u32 <- '0'..='9'+ => { text.parse()? };
    pub sound: u32 <- bracketed<Number>;
    pub unsound: u32 <- bracketed<Word>;
    bracketed<X>: u32 <- "(" X ")";
}

fn main() {}
