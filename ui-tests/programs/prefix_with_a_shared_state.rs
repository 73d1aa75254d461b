bistack::grammar! {
    struct Names;
    type State = bool;
    token Name <- 'a'..='z'+;
    token Known <- Name if { *state };
    pub name <- Name => { *state = true } | Known;
}

fn main() {
    Names::name(&mut false).parse_prefix("a");
}
