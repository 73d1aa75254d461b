//! Random grammars with lookaheads, loaded from text. Each is held to a second grammar that says the same in plainer words.

use crate::support::random::Random;
use bistack::__private::{StateId, SymbolId, Tables};
use bistack::Parser;
use bistack_core::api::loaded::{Loaded, LoadedRule};

type Rule = Parser<LoadedRule<str>, LoadedRule<str>>;

/// How many grammars each test draws. Many have conflicts.
const DRAWS: usize = 300;
/// The most tokens in a text.
const LENGTH: usize = 4;

/// The parser of each entry, unless the grammar is refused or has no prefixes.
fn load(text: &str) -> Option<Vec<Rule>> {
    let built = Box::leak(Box::new(bistack_expand::tables(text).ok().filter(|built| built.is_prefixed)?));
    let tables = Tables::new(&built.table, &built.lexicon, &built.vocabulary);
    let grammar: &Loaded<str> = Box::leak(Box::new(Loaded::new(tables, &built.fields)));
    Some(
        built
            .entries
            .iter()
            .map(|entry| grammar.parser(StateId::new(entry.start), SymbolId::new(entry.symbol)))
            .collect(),
    )
}

/// The rules `s` and `t`, made of `tokens` and `lookaheads`.
fn rules(tokens: &[&str], lookaheads: &[&str], random: &mut Random) -> String {
    let mut alternative = |rules: &[&str]| {
        let parts = (0..1 + random.below(3)).map(|_| {
            let symbol = if random.below(4) == 0 { random.pick(rules) } else { random.pick(tokens) };
            let before = if random.below(4) == 0 { random.pick(lookaheads) } else { "" };
            format!("({before} {symbol}){} ", random.pick(&["", "", "", "?", "*"]))
        });
        let parts: String = parts.collect();
        parts + if random.below(3) == 0 { random.pick(lookaheads) } else { "" }
    };
    let [first, second] = [(); 2].map(|()| alternative(&["t"]));
    let [third, fourth] = [(); 2].map(|()| alternative(tokens));
    format!("s <- {first} | {second}; t <- {third} | {fourth};")
}

/// All lists of up to [`LENGTH`] of `words`.
fn texts<'w>(words: &[&'w str]) -> Vec<Vec<&'w str>> {
    let mut all = vec![Vec::new()];
    for index in 0.. {
        let Some(text) = all.get(index).filter(|text| text.len() < LENGTH).cloned() else { break };
        all.extend(words.iter().map(|&word| [&text[..], &[word]].concat()));
    }
    all
}

#[test]
fn a_prefix_is_the_longest_start_that_the_rest_can_follow() {
    let mut random = Random::new(1);
    let head = r#"#[allow(unused)] struct G; token "a"; token "b"; token "c";"#;
    let rest = |count| format!("pub r{count} <- s {};", r#"("a" | "b" | "c")"#.repeat(count));
    let rests: String = (0..=LENGTH).map(rest).collect();
    let (mut compared, mut cut) = (0, 0);
    for _ in 0..DRAWS {
        let rules = rules(
            &[r#""a""#, r#""b""#],
            &[r#"!"a""#, r#"!"c""#, r#"peek!("b")"#, r#"peek!("c")"#, "(EOI)"],
            &mut random,
        );
        let fork = random.pick(&["", "#[fork(first)]"]);
        let Some(parsers) = load(&format!("{fork} {head} pub {rules}")) else { continue };
        let Some(with_rest) = load(&format!("#[fork(first)] {head} {rests} {rules}")) else { continue };
        compared += 1;

        for text in texts(&["a", "b", "c"]).iter().map(|tokens| tokens.concat()) {
            let expected = (0..=text.len()).rev().find(|end| with_rest[text.len() - end].parse(&text).is_ok());
            assert_eq!(
                parsers[0].parse_prefix(&text).ok().map(|((), end)| end),
                expected,
                "{fork} {rules} on {text:?}"
            );
            cut += usize::from(expected.is_some_and(|end| end < text.len()));
        }
    }
    assert!(compared > DRAWS / 10 && cut > 10 * compared, "{compared} grammars, {cut} shorter prefixes");
}

/// Compares the grammar with `option` and `token` in it to one with the ordinary scanner and `spelled_out` for that token.
fn compare(option: &str, [token, spelled_out]: [&str; 2], other: &str, lookaheads: &[&str], words: &[&str]) {
    let mut random = Random::new(2);
    let head = r#"#[allow(unused)] struct G; skip ' '; token Name <- 'x'..='z'+; token "xx"; token "yy";"#;
    let (mut compared, mut accepted) = (0, 0);
    for _ in 0..DRAWS {
        let rules = rules(&[token, other, r#""+""#], lookaheads, &mut random);
        let Some(plain) = load(&format!("{head} pub {}", rules.replace(token, spelled_out))) else { continue };
        let Some(parsers) = load(&format!("{option} {head} pub {rules}")) else { continue };
        compared += 1;

        for text in texts(words).iter().map(|tokens| tokens.join(" ")) {
            let is_sentence = plain[0].parse(&text).is_ok();
            assert_eq!(parsers[0].parse(&text).is_ok(), is_sentence, "{rules} on {text:?}");
            accepted += usize::from(is_sentence);
        }
    }
    assert!(compared > DRAWS / 10 && accepted > 3 * compared, "{compared} grammars, {accepted} sentences");
}

#[test]
fn a_lookahead_holds_under_the_contextual_scanner() {
    let lookaheads = [r#"!"xx""#, r#"!"yy""#, r#"!("xx" | "+")"#];
    compare(
        "#[scanner(contextual)]",
        ["Name", r#"(Name | "xx" | "yy")"#],
        r#""-""#,
        &lookaheads,
        &["x", "xx", "yy", "+", "-"],
    );
}

#[test]
fn a_word_in_any_case_takes_the_text_of_a_literal() {
    let lookaheads = [r#"!"k""#, r#"!nocase!("k")"#, r#"!"+""#];
    compare("", [r#"nocase!("k")"#, r#"("k" | "K")"#], r#""k""#, &lookaheads, &["k", "K", "+"]);
}
