bistack::rewrite! {
    struct G;
    "a" => "b";
}

fn main() {}
