bistack::grammar! {
    struct G;
    pub array <- "[" "a" (ws "," ws "a")* " "* ws "]";
    ws <- () | ws " ";
}

fn main() {}
