//! `patterns!`: many patterns, searched for at once.

mod emit;
mod lines;

use crate::check::{Lexical, Marks, Scope, choose, reject_foreign_items};
use crate::diagnostic::{Place, Problem, Problems};
use crate::syntax::{self, Cursor, ExprKind, Source, Wanted};
use bistack_automata::matchers::{Algorithm, Matcher, Needle, Refusal, to_bytes};
use bistack_automata::util::{CollectVec, PushAll};
use proc_macro2::{TokenStream, TokenTree};

const ALGORITHMS: [(&str, Algorithm); 4] = [
    ("shift_or", Algorithm::ShiftOr),
    ("table", Algorithm::Table),
    ("aho_corasick", Algorithm::AhoCorasick),
    ("nfa", Algorithm::Nfa),
];

pub fn expand(home: &TokenTree, cursor: Cursor, problems: &mut Problems) -> TokenStream {
    let Some(source) = syntax::parse_patterns(cursor, problems) else { return TokenStream::new() };
    let marks = Marks::new(&source.header.attributes, &["algorithm", "bytes", "derive"], problems);
    reject_foreign_items(&source.items, "`patterns!`", problems);
    let option = source.header.attributes.iter().rfind(|attribute| attribute.name.text == "algorithm");
    let algorithm = option.and_then(|option| problems.take(option.read(|name| choose(name, "algorithm", &ALGORITHMS))));
    let mut files = Vec::new();
    let (needles, places): (Vec<_>, Vec<_>) = needles(&source, &mut files, problems).into_iter().unzip();
    let place = option.map_or(source.header.name.span().into(), |option| option.place);
    let matcher = (!problems.has_errors()).then(|| Matcher::new(&needles, algorithm));
    let matcher = matcher
        .and_then(|built| built.map_err(|refusal| problems.error(refused(refusal, algorithm, &places, place))).ok());
    emit::patterns(home, &source.header, &marks, matcher.as_ref(), needles.len(), &files)
}

/// The patterns in their order. `files` gets the paths of those that were read.
fn needles(source: &Source, files: &mut Vec<String>, problems: &mut Problems) -> Vec<(Needle, Place)> {
    let scope = Scope::new(&source.items, source.bytes, problems);
    let (lexical, mut needles) = (Lexical::new(&scope, &[], problems), Vec::new());
    for wanted in &source.items.wanted {
        match wanted {
            Wanted::Lines(path, place) => {
                let Some((path, lines)) = problems.take(lines::read(path, *place, source.bytes)) else { continue };
                needles.push_all(lines.into_iter().map(|line| (Needle::Word(line), *place)));
                files.push(path);
            }
            Wanted::Pattern(expr) => {
                let Some(text) = lexical.evaluator(&scope, problems).whole_text(&expr.to_string(), expr) else {
                    continue;
                };
                if text.matches_empty() {
                    problems.error(
                        Problem::new(expr.place, "this pattern can match the empty string")
                            .note("it would be found everywhere"),
                    );
                }
                let word = |units: &[u32]| {
                    units.iter().filter_map(|&unit| char::from_u32(unit)).concatenate::<String>().into()
                };
                needles.push(match &expr.kind {
                    _ if source.bytes => (Needle::Pattern(text), expr.place),
                    ExprKind::Literal { units, .. } => (Needle::Word(word(units)), expr.place),
                    _ => (Needle::Pattern(to_bytes(&text)), expr.place),
                });
            }
        }
    }
    needles
}

fn refused(refusal: Refusal, algorithm: Option<Algorithm>, places: &[Place], option: Place) -> Problem {
    let name = ALGORITHMS
        .iter()
        .find(|known| Some(known.1) == algorithm)
        .map_or("any algorithm".into(), |known| format!("`{}`", known.0));
    let problem = match refusal {
        Refusal::TooLarge(pattern) => {
            return Problem::new(places[pattern.index()], "this pattern is too large once its counts are written out");
        }
        Refusal::NotWords(pattern) => Problem::new(places[pattern.index()], format!("{name} cannot take this pattern"))
            .note("it takes no `*` or `+`, and only as many options and counts as make a short list of words"),
        Refusal::Overlap(pattern) => Problem::new(places[pattern.index()], format!("{name} cannot take this pattern"))
            .note("it takes a class only if no other class or literal shares a part of it"),
        Refusal::TooMany => Problem::new(option, format!("the patterns are too large for {name}")),
    };
    if algorithm.is_some() { problem.help("leave out `#[algorithm]` to get one that fits") } else { problem }
}
