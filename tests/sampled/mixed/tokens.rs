//! Draws what each terminal of a grammar is to the scanner, and what is skipped between them.
//!
//! The blocks call the `World` of `../paths/world.rs`, which is the state of every grammar.

use super::features::{Feature, Features};
use crate::support::random::Random;
use std::collections::BTreeMap;

pub struct Terminal {
    /// How a rule names it.
    pub name: String,
    /// Texts that are likely to be scanned as it.
    pub spellings: Vec<String>,
}

#[derive(Default)]
pub struct Tokens {
    /// The source of all tokens, skips and modes.
    pub items: String,
    pub terminals: BTreeMap<char, Terminal>,
    /// Texts that may stand between tokens.
    pub gaps: Vec<&'static str>,
    /// Texts that may stand first.
    pub openings: Vec<&'static str>,
    /// Whether what is scanned depends on the state.
    pub reads_state: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Letter,
    /// A named token of one letter that repeats.
    Word,
    /// A literal that overlaps with others, or a line end.
    Literal(&'static str),
    /// It matches the keyword too.
    Name,
    /// A word that may begin with a byte order mark.
    Marked,
    ReadsOn,
    Nests,
    LooksAhead,
    /// The word before it, where a guard holds.
    Guarded,
    /// Only a hook makes it.
    Inserted,
    InMode,
    EntersMode,
}

/// The drawing of the tokens of one grammar.
struct Draw<'d> {
    tokens: Tokens,
    features: &'d Features,
    random: &'d mut Random,
    /// The letter of the last word.
    word: char,
}

impl Tokens {
    /// `None` if there are too few `letters` for the features.
    pub fn draw(letters: &[char], features: &Features, random: &mut Random) -> Option<Tokens> {
        let shapes = shapes(letters.len(), features, random)?;
        let mut letters = letters.to_vec();
        let first = random.below(letters.len());
        letters.rotate_left(first);

        let mut draw = Draw { tokens: Tokens::default(), features, random, word: 'a' };
        draw.skips();
        for (letter, shape) in letters.into_iter().zip(shapes) {
            let terminal = draw.terminal(letter, shape);
            draw.tokens.terminals.insert(letter, terminal);
        }
        Some(draw.tokens)
    }
}

/// Guards and the contextual scanner need tokens of their own. The other features also show in skips.
fn shapes(count: usize, features: &Features, random: &mut Random) -> Option<Vec<Shape>> {
    let mut shapes = Vec::new();
    if features.has(Feature::Guards) {
        shapes.extend([Shape::Word, Shape::Guarded]);
    }
    if features.has(Feature::Contextual) {
        shapes.extend(random.pick(&[[Shape::Literal(">"), Shape::Literal(">>")], [Shape::Literal("kw"), Shape::Name]]));
    }

    let optional = [
        (Feature::ReadOn, Shape::ReadsOn),
        (Feature::ReadOn, Shape::ReadsOn),
        (Feature::Nesting, Shape::Nests),
        (Feature::Nesting, Shape::LooksAhead),
        (Feature::Hooks, Shape::Inserted),
        (Feature::Modes, Shape::InMode),
        (Feature::Modes, Shape::EntersMode),
        (Feature::ByteOrderMark, Shape::Marked),
        (Feature::Crlf, Shape::Literal("\n")),
    ];
    let mut pool = vec![Shape::Letter, Shape::Word];
    pool.extend(optional.iter().filter(|(feature, _)| features.has(*feature)).map(|(_, shape)| shape));
    while shapes.len() < count {
        let shape = random.pick(&pool);
        if matches!(shape, Shape::Letter | Shape::Word) || !shapes.contains(&shape) {
            shapes.push(shape);
        }
    }
    (shapes.len() == count).then_some(shapes)
}

impl Draw<'_> {
    fn item(&mut self, item: &str) {
        self.tokens.items += item;
        self.tokens.items.push('\n');
    }

    /// The code `by_state` if the grammar scans by its state, and else `fixed`.
    fn either(&mut self, by_state: &'static str, fixed: &'static str) -> &'static str {
        let reads_state = self.features.has(Feature::ScansByState);
        self.tokens.reads_state |= reads_state;
        if reads_state { by_state } else { fixed }
    }

    fn skips(&mut self) {
        self.tokens.gaps = vec!["", "", " ", " ", " ", "  "];
        self.tokens.openings = vec![""];
        let hook = self.hook();
        self.item(&format!("skip ' '+ {hook};"));

        if self.features.has(Feature::Crlf) {
            self.item(r#"skip '\r' | '%' '\r'? '\n';"#);
            self.tokens.gaps.extend(["%\r\n", "%\n", "\r"]);
        }
        if self.features.has(Feature::ByteOrderMark) {
            self.tokens.openings.push("\u{feff}");
            if self.random.below(3) == 0 {
                self.item("#[start] skip '!'+;");
                self.tokens.openings.extend(["!", "\u{feff}!!"]);
            }
        }
        if self.features.has(Feature::Modes) {
            self.item(r#"#[push(main)] skip "("; #[pop] skip ")";"#);
            self.item(r#"#[push(note)] skip "["; mode note { #[push(note)] skip "["; #[pop] skip "]"; skip ANY; }"#);
            self.tokens.gaps.extend(["()", "[a[é]]", "(", ")"]);
        }
        if self.features.has(Feature::ReadOn) {
            self.item(r#"skip '#' read_on! { rest.find(";#").map(|at| at + 2) };"#);
            self.tokens.gaps.push("#a;é;#");
        }
        if self.features.has(Feature::Nesting) {
            self.item(r#"skip Comment <- "/*" (Comment | !"*/" ANY)* "*/"; skip '-' (!"-;" ('-' | ';'))* "-;" | '-' !('-' | ';');"#);
            self.tokens.gaps.extend(["/*/*é*/a*/", "/**/", "-;--;", "-"]);
        }
        if self.features.has(Feature::Hooks) {
            let leaves_mode = if self.features.has(Feature::Modes) { "scanner.pop();" } else { "" };
            self.item(&format!(r#"skip '~' -> {{ state.hook(text, span)?; {leaves_mode} }};"#));
            self.item(r#"EOI -> { state.hook("the end", span)?; };"#);
            self.tokens.gaps.push("~");
        }
    }

    /// Perhaps a hook.
    fn hook(&mut self) -> String {
        if !self.features.has(Feature::Hooks) || self.random.below(2) == 0 {
            return String::new();
        }
        let effect = match self.random.below(5) {
            0 => self.either("if state.turn() % 5 == 0 { scanner.skip() }", "if text.len() > 2 { scanner.skip() }"),
            1 => r#"if scanner.is_at_end() { state.hook("the last", 0..0)?; }"#,
            2 => "state.hook(scanner.peek(2), 0..0)?;",
            _ => "",
        };
        format!("-> {{ state.hook(text, span)?; {effect} }}")
    }

    fn terminal(&mut self, letter: char, shape: Shape) -> Terminal {
        let name = format!("T{letter}");
        let spellings = match shape {
            Shape::Letter if self.features.has(Feature::Rivals) => return self.rival(letter, &name),
            Shape::Letter => return self.literal(&letter.to_string()),
            Shape::Literal(text) => return self.literal(text),
            Shape::Word => {
                self.word = letter;
                self.named(&name, &format!("{letter:?}+"));
                words(letter)
            }
            Shape::Name => {
                self.named(&name, "('k' | 'w')+");
                let spellings = ["k", "kw", "kwk"].map(String::from).into();
                if self.features.has(Feature::Rivals) {
                    return Terminal { name: format!(r#"(!"kw" {name})"#), spellings };
                }
                spellings
            }
            Shape::Marked => {
                self.named(&name, &format!(r"'\u{{feff}}'? {letter:?} 'é'?"));
                vec![format!("{letter}"), format!("{letter}é"), format!("\u{feff}{letter}")]
            }
            Shape::ReadsOn => {
                let block = self.either("Some(state.turn() % 3)", "rest.find('.').map(|at| at + 1)");
                self.named(&name, &format!("{letter:?} read_on! {{ {block} }}"));
                [".", " .", "é.", ""].map(|more| format!("{letter}{more}")).into()
            }
            Shape::Nests => {
                self.item("fragment Angles <- '<' (Angles | 'é' | ' ')* '|';");
                self.named(&name, &format!("{letter:?} Angles*"));
                ["", "<|", "<é< ||<|", "<"].map(|more| format!("{letter}{more}")).into()
            }
            Shape::LooksAhead => {
                self.named(&name, &format!("{letter:?}+ !(' '+ {letter:?} | \"--\")"));
                words(letter)
            }
            Shape::Guarded => {
                let guard = self.either("(state.turn() + text.len()) % 2 == 0", "text.len() == 2");
                self.item(&format!("token {name} <- T{} if {{ {guard} }};", self.word));
                words(self.word)
            }
            Shape::Inserted => self.inserted(&name),
            Shape::InMode => {
                self.item(r#"#[push(inner)] skip "{"; mode inner { #[pop] skip "}";"#);
                self.named(&name, "('a'..='e' | ' ')+");
                self.item("}");
                ["{a}", "{b c}"].map(String::from).into()
            }
            Shape::EntersMode => {
                self.item("#[push(main)]");
                self.named(&name, &format!("{letter:?}+"));
                vec![format!("{letter})"), format!("{letter}{letter} )"), format!("{letter}")]
            }
        };
        Terminal { name, spellings }
    }

    fn literal(&mut self, text: &str) -> Terminal {
        let hook = self.hook();
        self.item(&format!("token {text:?} {hook};"));

        let mut spellings = vec![text.to_owned()];
        spellings.extend((text == "\n").then(|| "\r\n".to_owned()));
        Terminal { name: format!("{text:?}"), spellings }
    }

    /// A literal that a named token spells, or a `nocase!` whose text is also a literal.
    fn rival(&mut self, letter: char, name: &str) -> Terminal {
        if self.random.below(2) == 0 {
            self.named(name, &format!("{letter:?}"));
            return Terminal { name: format!("\"{letter}\""), spellings: vec![letter.into()] };
        }
        self.item(&format!("token \"{letter}\";"));
        Terminal {
            name: format!("nocase!(\"{letter}\")"),
            spellings: vec![letter.into(), letter.to_ascii_uppercase().into()],
        }
    }

    fn named(&mut self, name: &str, pattern: &str) {
        let hook = self.hook();
        let has_action = self.features.has(Feature::LoggedActions) && self.random.below(3) == 0;
        self.item(&match has_action {
            true => format!("token {name}: String <- {pattern} {hook} => {{ state.act(text, span)?; text.into() }};"),
            false if self.features.has(Feature::Borrowing) => {
                format!("token {name}: &'input str <- {pattern} {hook} => {{ text }};")
            }
            false => format!("token {name} <- {pattern} {hook};"),
        });
    }

    fn inserted(&mut self, name: &str) -> Vec<String> {
        self.item(&format!("token {name};"));
        self.item(&format!("skip '^'+ -> {{ for _ in text.chars() {{ scanner.insert(token!({name})) }} }};"));
        self.item(&format!("skip '=' -> {{ state.hook(text, span)?; scanner.set_kind(token!({name})) }};"));
        ["^", "="].map(String::from).into()
    }
}

fn words(letter: char) -> Vec<String> {
    [1, 1, 2, 2, 3].map(|length| letter.to_string().repeat(length)).into()
}
