//! Grammars over a few characters, so that a fuzzer soon gets deep into them.

bistack::grammar! {
    pub struct Contexts;
    skip ' '+;
    token Name <- 'a'..='z'+;
    token Number: u8 <- '0'..='9'+ => { text.parse()? };

    pub all: Vec<String> <- rule*;
    rule: String <- head:Name ":" items:(item | gap)* &(Name ":" | EOI) => { format!("{head}{items:?}{span:?}") };
    item: u8 <- Number | Name => { 0 } | "(" inner:item ** "," ")" => { inner.len().try_into()? } | "<" ERROR ">" => { 1 };
    gap: u8;
    item gap <- before:item "_" => { before.checked_add(1).ok_or("too large")? };
}

bistack::grammar! {
    pub struct Abc;
    pub word <- 'a' 'b' 'c' | 'a' word B 'c';
    'b' B <- 'b' 'b';
    'c' B <- B 'c';
}

bistack::grammar! {
    #[scanner(contextual)]
    pub struct Soft;
    skip (' ' | '\r' | '\n')+;
    token Name <- unicode!(XID_Start)+;
    reserve "let";

    pub all: Vec<String> <- (text!("let" Name ":" ty "=" Name (">>" Name)* | "on" Name) ";" => { format!("{span:?}") })*;
    ty <- Name ("<" ty ">")?;
}

bistack::grammar! {
    #[method(top_down, k = 2)]
    pub struct Layered;
    skip ' '+;
    token Name <- 'a'..='z';
    token Number: i8 <- '0'..='9'+ => { text.parse()? };

    pub all: Vec<i8> <- ((Name "=")? value:sum ";" => { value })*;
    sum: i8 <- term | a:sum "-" b:term => { a.checked_sub(b).ok_or("too large")? };
    term: i8 <- Number | Name => { span.len() as i8 } | "[" all:sum ** "," "]" => { all.len() as i8 } | "-" term;
}

bistack::grammar! {
    #[scanner(nfa)]
    pub struct Modes;
    token A <- 'a';
    token B <- 'a'* 'é';
    token Raw <- 'r' '#'* '"' read_on! { rest.find('"').map(|at| at + 1) };

    #[push(string)] token "'";
    #[pop] token "}";
    mode string {
        token Text <- (ANY - ('\'' | '{'))+;
        #[push(main)] token "{";
        #[pop] token "'";
    }

    pub all: String <- parts:part* => { parts.concat() };
    part: String <- text:(A | B | Raw) => { text.into() } | "'" whole:text!((Text | "{" all "}")*) "'" => { whole.into() };
}

bistack::grammar! {
    pub struct Glances;
    skip ' '+;
    skip "/*" (ANY - '*' | '*'+ ANY - ('*' | '/'))* '*'+ '/';
    token Number: u8 <- '0'..='9'+ => { text.parse()? };
    class Next(Number, "/", "(", ")");

    pub all: Vec<u8> <- item*;
    item: u8 <- Number &(Next | EOI) | "/" n:item &(Next | EOI) => { n.checked_sub(1).ok_or("zero")? } | "(" n:all ")" => { n.len() as u8 };
}

bistack::grammar! {
    /// Only the whole stack tells `>>` from two `>`, and a guard holds for the front of a longer word.
    #[scanner(contextual)]
    pub struct Angles;
    token Name <- 'a'..='z'+;
    token Unit <- Name if { text == "kg" };

    pub all: String <- whole:text!(item+) => { whole.into() };
    item <- "<" name ">" ">" | "(" name ">>" | "1" Unit;
    name <- Name "!"?;
}

bistack::grammar! {
    #[scanner(none)]
    #[commit]
    pub struct Template;
    skip ' ';
    skip Comment <- "/*" (Comment | !"*/" ANY)* "*/";

    #[no_skip]
    pub all: Vec<String> <- (block | tag | text:text!((!"{" ANY)+) => { text.into() })*;
    #[allow_skip]
    tag: String <- "{" first:value rest:("," value)* "}" => { format!("{first}{rest:?}{span:?}") };
    value: String <- name "(" inner:value ")" | name:name => { name.into() };
    block: String <- "{#}" yes:all no:("{^}" all)? "{/}" => { format!("{yes:?}{no:?}") };
    #[no_skip]
    name: &'input str <- text!(!("if" !'a'..='z') 'a'..='z'+);
}

bistack::grammar! {
    pub struct Ahead;
    skip ' '+;
    skip Comment <- "/*" (Comment | !"*/" ANY)* "*/";
    token Call <- 'a'..='z'+ peek!(' '* '(');
    token Name <- 'a'..='z'+;
    token Number: u8 <- '0'..='9'+ !".." => { text.parse()? };

    pub all: Vec<String> <- (Name+ "=" items:text!((!(Name+ "=") item)*) ";" => { items.into() })*;
    item <- length | Name | Call "(" item ** "," ")";
    #[no_skip]
    #[commit]
    length <- "/"? Number Name?;
}
