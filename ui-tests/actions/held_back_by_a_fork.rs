bistack::grammar! {
    #[fork]
    struct Guarded;
    type State = Vec<String>;
    skip ' '+;
    token Name <- 'a'..='z'+;
    token Type <- Name if { state.iter().any(|name| name == text) };
    pub item <- first block "." | second block "!";
    first <- "#";
    second <- "#";
    block <- "{" (definition | Type ";")* "}";
    definition <- "type" name:Name ";" => { state.push(name.into()) };
}

bistack::grammar! {
    #[fork]
    struct Hooked;
    type State = usize;
    token Name <- 'a'..='z' -> { if *state > 0 { scanner.skip() } };
    pub line <- counted+ "." | plain+ "!";
    counted <- Name => { *state += 1 };
    plain <- Name;
}

fn main() {}
