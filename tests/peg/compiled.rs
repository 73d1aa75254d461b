//! Random grammars under `#[commit]` through the macro and rustc, as tables and as direct code.
//!
//! The value of each spells the way that the parse took, which has to be that of the interpreter.

use crate::expression::{Expression, Rule, draw};
use crate::interpreter::Interpreter;
use crate::sample::{CHARACTERS, REASONS, SPACED_CHARACTERS, SPACED_TOKENS, Sample, TOKENS, scale};
use crate::support::random::Random;
use crate::support::rustc;

#[test]
fn values_show_the_way_that_a_peg_takes() {
    let samples = [CHARACTERS, SPACED_CHARACTERS, TOKENS, SPACED_TOKENS];
    rustc::run_all("peg", &samples.each_ref().map(program));
}

fn program(sample: &Sample) -> String {
    let (texts, wanted) = (sample.texts(), 6 * scale() as usize);
    let cases: Vec<_> = (0..20 * wanted as u64).filter_map(|seed| case(sample, &texts, seed)).take(wanted).collect();
    assert_eq!(cases.len(), wanted, "too many grammars are refused");
    format!("{}\nconst TEXTS: &[&str] = &{texts:?};\nfn main() {{\n{}}}\n", include_str!("program.txt"), cases.concat())
}

/// A call of `check!`, unless the grammar is refused or accepts next to nothing.
fn case(sample: &Sample, texts: &[String], seed: u64) -> Option<String> {
    let rules = draw(sample.kit, &mut Random::new(seed));
    let item =
        |(index, rule): (usize, &Rule)| format!("{}r{index}: String <- {};\n", rule.marks(index), branches(&rule.body));
    let items: String = rules.iter().enumerate().map(item).collect();
    let grammar = format!("#[commit] #[allow(unused)] {}\n{items}", sample.head);

    let error = bistack_expand::tables(&grammar).err().map_or(String::new(), |errors| errors[0].to_string());
    if REASONS.iter().any(|reason| error.contains(reason)) {
        return None;
    }
    let sentence = |text: &String| {
        let matched = Interpreter { rules: &rules, text, skips: sample.skips }.run()?;
        (matched.at == text.len()).then_some((text.clone(), matched.path))
    };
    let sentences: Vec<_> = texts.iter().filter_map(sentence).collect();
    (sentences.len() > 3).then(|| format!("check!({sentences:?}, {grammar});\n"))
}

/// The branches of a group or a rule that matches `expression`, and whose value is the path through it.
fn branches(expression: &Expression) -> String {
    let part = |expression| format!("({})", branches(expression));
    match expression {
        Expression::Rule(index) => format!("r{index}"),
        Expression::Sequence(parts) => {
            let bound = parts.iter().enumerate().map(|(index, inner)| format!("p{index}:{} ", part(inner)));
            let names = (0..parts.len()).map(|index| format!("p{index}, "));
            format!("{}=> {{ [{}].concat() }}", bound.collect::<String>(), names.collect::<String>())
        }
        Expression::Choice(all) => {
            let branch = |(index, inner)| format!("p:{} => {{ taken({index}, p) }}", part(inner));
            all.iter().enumerate().map(branch).collect::<Vec<_>>().join(" | ")
        }
        Expression::Repeat { item, separator, min, max } => {
            let count = match (separator, min, max) {
                (Some(separator), 0, _) => format!(" ** {separator}"),
                (Some(separator), ..) => format!(" ++ {separator}"),
                (None, 0, Some(1)) => "?".into(),
                (None, _, Some(max)) => format!("{{{min},{max}}}"),
                (None, _, None) => format!("{{{min},}}"),
            };
            format!("p:{}{count} => {{ rounds(p) }}", part(item))
        }
        Expression::End | Expression::Lookahead { .. } => format!("{expression} => {{ String::new() }}"),
        _ => format!("p:text!({expression}) => {{ String::from(p) }}"),
    }
}
