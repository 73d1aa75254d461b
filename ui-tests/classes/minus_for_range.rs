bistack::grammar! {
    struct G;
    token Number <- '0'-'9'+;
}

fn main() {}
