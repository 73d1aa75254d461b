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

// The fork is harmless in its first use, and not in its second.
bistack::grammar! {
    #[fork]
    struct Enclosed;
    type State = Vec<String>;
    token Name <- 'a'..='z';
    token Known <- Name if { state.iter().any(|name| name == text) };
    pub program <- (">" value ";" | definition | Known "!")*;
    definition <- "#" name:Name "=" value => { state.push(name.into()) };
    value <- "(" first ")" | "(" second ")" Name "?";
    first <- "0";
    second <- "0";
}

bistack::grammar! {
    #[fork]
    struct TwoStarts;
    type State = Vec<String>;
    token Name <- 'a'..='z';
    token Known <- Name if { state.iter().any(|name| name == text) };
    pub line <- "-" entry "," Known "!" | entry "," Known "?";
    entry <- "-"? name:Name ";" => { state.push(name.into()) };
}

fn main() {}
