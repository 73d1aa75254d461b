bistack::grammar! {
    struct G;
    token True: bool <- nocase!("true") => { true };
    pub setting <- "a=" True | "b=" "true";
}

fn main() {}
