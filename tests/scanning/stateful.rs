//! Modes, reading on, guards, hooks, the contextual scanner, and other lexers.

use crate::tokens::{each_scanner, scan};
use bistack::{ErrorKind, grammar};
use std::collections::HashSet;

/// The result of `parse`, once a stream that is fed byte by byte has given the same.
macro_rules! parse {
    ($parser:expr, $text:expr) => {{
        let streamed = Ok($parser.stream()).and_then(|mut stream| {
            $text.bytes().try_for_each(|byte| stream.feed([byte]))?;
            stream.finish()
        });
        let [streamed, parsed] =
            [streamed, $parser.parse($text)].map(|result| result.map_err(|error| error.to_string()));
        assert_eq!(streamed, parsed);
        parsed
    }};
}

#[test]
fn modes_nest_comments() {
    each_scanner!({
        skip ' ';
        #[push(comment)] skip "/*";
        mode comment {
            #[push(comment)] skip "/*";
            #[pop] skip "*/";
            skip ANY;
        }
        pub count: usize <- all:("a" | "/" | "*")* => { all.len() };
    } {
        assert_eq!(parse!(G::count(), "a /* a /* é */ a */ / * a"), Ok(4));
        assert_eq!(parse!(G::count(), "a /* /* */"), Err("1:11: unexpected end of input; expected \"*/\"".into()));
        assert!(G::count().parse("/*").unwrap_err().is_incomplete());
    });
}

#[test]
fn modes_interpolate_strings() {
    each_scanner!({
        skip ' ';
        token Name <- 'a'..='z'+;
        #[push(string)] token "\"";
        #[pop] token "}";
        mode string {
            token Text <- (ANY - ('"' | '{'))+;
            #[push(main)] token "{";
            #[pop] token "\"";
        }
        pub expr: String <- name:Name => { name.to_uppercase() } | "\"" parts:part* "\"" => { parts.concat() };
        part: String <- text:Text => { text.into() } | "{" expr "}";
    } {
        assert_eq!(parse!(G::expr(), r#""a } { "b{c}" } d""#).unwrap(), "a } bC d");
        assert_eq!(parse!(G::expr(), r#""a"#), Err(r#"1:3: unexpected end of input; expected "\"", Text or "{""#.into()));
    });
}

#[test]
fn a_token_reads_on() {
    each_scanner!({
        token Raw: String <- 'r' '#'* '"'
            read_on! { rest.find(&format!("\"{}", &text[1..text.len() - 1])).map(|at| at + text.len() - 1) }
            => { text[1..].trim_matches('#').into() };
        pub all: Vec<String> <- Raw*;
    } {
        assert_eq!(parse!(G::all(), r###"r"a"r##"b"#c"##"###).unwrap(), [r#""a""#, r##""b"#c""##]);
        assert_eq!(parse!(G::all(), r##"r#"a""##), Err(r##"1:1: incomplete token `r#"a"`"##.into()));
    });
}

#[test]
fn the_state_decides_the_kind_of_a_token() {
    grammar! {
        struct Types;
        type State = HashSet<String>;
        skip ' ';
        token Name <- 'a'..='z'+;
        token TypeName <- Name if { state.contains(text) };
        pub all: String <- items:(item ";")* => { items.into_iter().collect() };
        item: char
            <- "type" name:Name => { state.insert(name.into()); 't' }
             | TypeName "*" Name => { 'd' }
             | Name "*" Name => { 'p' };
    }
    assert_eq!(parse!(Types::all(&mut HashSet::new()), "a * b; type a; a * b;").unwrap(), "ptd");
    assert_eq!(scan!(Types::tokens(&mut HashSet::from(["b".into()]), "a b")), "Name:a TypeName:b");
}

#[test]
fn hooks_put_tokens_in() {
    grammar! {
        struct Blocks;
        type State = Vec<usize>;
        token Name <- 'a'..='z'+;
        token Indent;
        token Dedent;
        token Newline <- ('\n' ' '*)+ -> {
            let width = text.len() - text.rfind('\n').map_or(0, |at| at + 1);
            while state.pop_if(|open| *open > width).is_some() {
                scanner.insert(token!(Dedent));
            }
            if width > state.last().copied().unwrap_or(0) {
                state.push(width);
                scanner.set_kind(token!(Indent));
            }
        };
        EOI -> {
            scanner.insert(token!(Newline));
            state.drain(..).for_each(|_| scanner.insert(token!(Dedent)));
        };
        pub block: String <- lines:line+ => { lines.join(",") };
        line: String <- name:Name Newline => { name.into() } | name:Name Indent block:block Dedent => { format!("{name}({block})") };
    }
    assert_eq!(parse!(Blocks::block(&mut Vec::new()), "a\n b\n\n  c\nd\n e").unwrap(), "a(b(c)),d(e)");
}

#[test]
fn a_hook_can_skip_change_the_mode_and_fail() {
    grammar! {
        struct Lines;
        type State = usize;
        token Name <- 'a'..='z'+;
        token "(" -> { *state += 1 };
        token ")" -> { *state = state.checked_sub(1).ok_or("nothing is open")? };
        token "\n" -> { if *state > 0 { scanner.skip() } };
        skip "%" -> { scanner.push(mode!(rest)) };
        mode rest { token Rest <- ANY+; }
        EOI -> { scanner.pop() };
    }
    assert_eq!(scan!(Lines::tokens(&mut 0, "a\n(\n)%(b")), "Name:a \"\\n\":\n \"(\":( \")\":) Rest:(b");
    assert_eq!(Lines::tokens(&mut 0, "a)").last().unwrap().unwrap_err().to_string(), "1:2: nothing is open");
}

#[test]
fn the_contextual_scanner_splits_angle_brackets() {
    grammar! {
        #[scanner(contextual)]
        struct Generics;
        skip ' ';
        token Upper <- 'A'..='Z';
        token Lower <- 'a'..='z';
        pub item <- ty | Lower (">>" | ">") Lower;
        ty <- Upper ("<" ty ">")?;
    }
    assert!(parse!(Generics::item(), "A<B<C>>").is_ok() && parse!(Generics::item(), "a >> b").is_ok());
    assert_eq!(parse!(Generics::item(), "a > > b"), Err("1:5: unexpected `>`; expected Lower".into()));
}

#[test]
fn the_contextual_scanner_takes_keywords_as_names_unless_they_are_reserved() {
    grammar! {
        #[scanner(contextual)]
        struct Soft;
        skip ' ';
        token Name <- 'a'..='z'+;
        reserve "let";
        pub item <- "type" Name "{" Name ":" Name "}" | "on" Name | "let" Name "=" "1";
    }
    assert!(parse!(Soft::item(), "type type { on: on }").is_ok() && parse!(Soft::item(), "let letter = 1").is_ok());
    assert_eq!(parse!(Soft::item(), "let let = 1"), Err("1:5: unexpected `let`; expected Name".into()));
}

#[test]
fn the_stack_decides_where_a_merged_state_cannot() {
    grammar! {
        #[scanner(contextual)]
        struct Merged;
        token Decimal <- '0'..='9'+;
        token Hex <- ('0'..='9' | 'a'..='f')+;
        pub item <- "D" sign Decimal "a"? | "H" sign Hex;
        sign <- "-" "-"?;
    }
    assert!(["D-12a", "H-12", "H-12a"].iter().all(|text| Merged::item().parse(text).is_ok()));
}

#[test]
fn another_lexer_gives_the_tokens() {
    use logos::Logos;
    #[derive(Logos, Debug)]
    #[logos(skip " +")]
    enum Lexeme<'s> {
        #[token("+")]
        Plus,
        #[token("!")]
        Unknown,
        #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
        Number(usize),
        #[regex("[a-z]+")]
        Word(&'s str),
    }
    grammar! {
        struct Sum;
        type Token = Lexeme<'input>;
        token "+" = Lexeme::Plus;
        token Number: usize = Lexeme::Number(value) => { value };
        token Word: usize = Lexeme::Word(word) => { word.len() };
        pub sum: usize <- terms:(Number | Word) ++ "+" => { terms.iter().sum() };
    }
    let parse = |text| Sum::sum().parse_tokens(text, Lexeme::lexer(text).spanned());
    assert_eq!(parse("1 + abc + 20").unwrap(), 24);
    assert_eq!(parse("1 + +").unwrap_err().to_string(), "1:5: unexpected `+`; expected Number or Word");
    assert!(["1 ?", "1 !"].iter().all(|text| matches!(parse(text).unwrap_err().kind(), ErrorKind::InvalidToken)));
    let error = Sum::sum().parse_tokens("", [(Lexeme::Number(1), 7..8), (Lexeme::Number(2), 9..10)]).unwrap_err();
    assert_eq!((error.span(), error.to_string().contains("unexpected Number")), (9..10, true));
}

#[test]
fn the_contextual_scanner_cuts_no_keyword_off_a_word() {
    grammar! {
        #[scanner(contextual)]
        struct G;
        skip (' ' | '\u{a0}')+;
        token Name <- unicode!(Alphabetic)+;
        token Byte <- ('a'..='f'){2};
        token As <- nocase!("as");
        pub from: usize <- "from" Name alias:(As Name)? bytes:("#" Byte+)? => { alias.iter().count() + bytes.iter().flatten().count() };
    }
    let parse = |text: &str| {
        let mut stream = G::from().stream();
        let streamed = text.bytes().try_for_each(|byte| stream.feed([byte])).and_then(|()| stream.finish());
        let [whole, streamed] = [G::from().parse(text), streamed].map(|own| own.map_err(|error| error.span()));
        assert_eq!(whole, streamed);
        whole
    };
    assert_eq!(["from as AS from", "from\u{a0}t #abcdef"].map(parse), [Ok(1), Ok(3)]);
    assert_eq!(["from t assets", "fromt", "fromé"].map(parse), [Err(7..13), Err(0..5), Err(0..6)]);
}
