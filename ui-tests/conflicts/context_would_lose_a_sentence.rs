bistack::grammar! {
    struct G;
    precedence { right " "; }
    pub table <- "{" ws pairs? ws "}";
    pairs <- "a" | "a" ws "," ws pairs;
    ws <- #[prec(" ")] space*;
    space <- " ";
}

fn main() {}
