//! How well `recover` does on the example grammars, with one token deleted, inserted or replaced at random.
//!
//! `--nocapture` prints the figures.

use crate::json_example::grammar::JsonGrammar;
use crate::lua_example::grammar::Lua;
use crate::support::random::Random;
use std::ops::Range;

/// Damages `sources` in turn, until `wanted` copies have had an error. `recover` gives whether there is a value and
/// how many errors.
fn measure(
    name: &str,
    sources: &[(Vec<u8>, Vec<Range<usize>>)],
    wanted: usize,
    recover: impl Fn(&[u8]) -> (bool, usize),
) {
    let (mut random, mut results) = (Random::new(11), Vec::new());
    for (source, tokens) in sources.iter().filter(|(_, tokens)| !tokens.is_empty()).cycle() {
        let [target, other] = [(); 2].map(|()| tokens[random.below(tokens.len())].clone());
        let (kept, new) =
            random.pick(&[(target.end, &[][..]), (target.start, &source[other.clone()]), (target.end, &source[other])]);
        let damaged = [&source[..target.start], b" ", new, b" ", &source[kept..]].concat();
        results.extend(Some(recover(&damaged)).filter(|&(_, errors)| errors > 0));
        if results.len() == wanted {
            break;
        }
    }
    let share =
        |holds: fn(&&(bool, usize)) -> bool| 100.0 * results.iter().filter(holds).count() as f64 / wanted as f64;
    let (valued, single) = (share(|result| result.0), share(|result| result.1 == 1));
    println!("{name}: of {wanted} damaged files, {valued:.1}% give a value and {single:.1}% exactly one error");
    assert!(valued >= 98.0 && single >= 90.0);
}

fn json(random: &mut Random, depth: usize) -> String {
    let items = |random: &mut Random, key: &str| {
        (0..random.below(7)).map(|_| key.to_owned() + &json(random, depth - 1)).collect::<Vec<_>>()
    };
    match if depth == 0 { 2 } else { random.below(3) } {
        0 => format!("[{}]", items(random, "").join(", ")),
        1 => format!("{{{}}}", items(random, "\"key\": ").join(",\n")),
        _ => random.pick(&["1.5", "\"text\"", "null", "true"]).into(),
    }
}

#[test]
fn json_files_are_repaired() {
    let mut random = Random::new(12);
    let texts = std::iter::repeat_with(|| json(&mut random, 4)).filter(|text| text.len() > 200).take(50);
    let sources: Vec<_> = texts
        .map(|text| (JsonGrammar::tokens(&text).map(|token| token.unwrap().span()).collect(), text))
        .map(|(spans, text)| (text.into(), spans))
        .collect();
    measure("JSON", &sources, 1_000, |damaged| {
        let (value, errors) = JsonGrammar::value().recover(str::from_utf8(damaged).unwrap());
        (value.is_some(), errors.len())
    });
}

#[test]
#[ignore = "needs lua-penlight and luarocks"]
fn lua_files_are_repaired() {
    let spans = |source: &[u8]| Lua::tokens(source).map(|token| token.unwrap().span()).collect();
    let sources: Vec<_> =
        crate::files::lua_sources().into_iter().map(|(_, source)| (source.clone(), spans(&source))).collect();
    measure("Lua", &sources, 600, |damaged| {
        let (value, errors) = Lua::block().recover(damaged);
        (value.is_some(), errors.len())
    });
}
