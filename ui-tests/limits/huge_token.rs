bistack::grammar! {
    struct G;
    token Long <- 'y'{1000000} 'z';
}

fn main() {}
