//! Random grammars with recursion under `#[commit]`, against what the manual says: only a part with recursion is not final.

use crate::expression::{Expression, Rule, draw_with_recursion, items};
use crate::interpreter::{Inside, Interpreter, Progress, Skips};
use crate::random::{check_other_paths, load, nodes, rooted};
use crate::sample::{CHARACTERS, scale};
use crate::support::random::Random;

const REASONS: [&str; 3] = ["a round that matches nothing", "is written twice", "a lookahead cannot use"];

#[test]
fn only_a_part_with_recursion_gives_text_back() {
    let texts = CHARACTERS.texts();
    let (mut built, mut beyond_peg) = (0, 0);
    for seed in 0..60 * scale() {
        let rules = draw_with_recursion(CHARACTERS.kit, &mut Random::new(seed));
        if rules.iter().any(|rule| has_empty_round(&rules, &rule.body)) || !has_recursion(&rules, &rules[0].body, 0) {
            continue;
        }
        let grammar = format!("#[commit] #[allow(unused)] {}\n{}", CHARACTERS.head, items(&rules));
        let Some((parser, has_prefixes)) = load(&grammar, &REASONS) else { continue };
        built += 1;
        for (index, text) in texts.iter().enumerate() {
            let about = format!("on {text:?}, with\n{grammar}");
            let peg = Interpreter { rules: &rules, text, skips: Skips::Nowhere };
            let ways = ways(&peg, &Expression::Rule(0), Progress::default());
            let first = ways.iter().find(|way| way.at == text.len()).map(|way| rooted(way.nodes.clone()));
            assert_eq!(parser.tree(text).ok().map(|tree| nodes(tree.root())), first, "{about}");

            let peg_accepts = peg.run().is_some_and(|matched| matched.at == text.len());
            assert!(first.is_some() || !peg_accepts, "a PEG accepts {about}");
            beyond_peg += usize::from(first.is_some() && !peg_accepts);

            if has_prefixes {
                let longest = ways.iter().map(|way| way.at).max();
                assert_eq!(parser.parse_prefix(text).ok().map(|prefix| prefix.1), longest, "the prefix {about}");
            }
            if index % 23 == 0 {
                check_other_paths(parser, text, &about);
            }
        }
    }
    assert!(built > 7 * scale() && beyond_peg > 0, "{built} grammars, and {beyond_peg} texts that a PEG refuses");
}

/// All matches of `expression`, in the order in which a backtracking parser finds them.
fn ways(peg: &Interpreter, expression: &Expression, progress: Progress) -> Vec<Progress> {
    if !has_recursion(peg.rules, expression, 0) {
        return peg.matches(expression, progress, Inside::Neither).into_iter().collect();
    }
    match expression {
        Expression::Rule(index) => {
            let start = progress.at;
            let mut all = ways(peg, &peg.rules[*index].body, progress);
            all.iter_mut()
                .for_each(|way| way.nodes.push((format!("r{index}"), (start < way.at).then_some([start, way.at]))));
            all
        }
        Expression::Sequence(parts) => parts.iter().fold(vec![progress], |before, part| {
            first_at_each_end(before.into_iter().flat_map(|progress| ways(peg, part, progress)))
        }),
        Expression::Choice(branches) => {
            let mut all = Vec::new();
            for branch in branches {
                let matched = ways(peg, branch, progress.clone());
                let is_final = !matched.is_empty() && !has_recursion(peg.rules, branch, 0);
                all.extend(matched);
                if is_final {
                    break;
                }
            }
            all
        }
        _ => rounds(peg, expression, 0, progress),
    }
}

/// The same for a repetition that has had `done` rounds.
fn rounds(peg: &Interpreter, repeat: &Expression, done: usize, progress: Progress) -> Vec<Progress> {
    let Expression::Repeat { item, separator, min, max } = repeat else { unreachable!("a lookahead has no recursion") };
    if *max == Some(done) {
        return vec![progress];
    }
    let parts = separator.iter().filter(|_| done > 0).chain([item]);
    let round = Expression::Sequence(parts.map(|part| (**part).clone()).collect());
    let further = ways(peg, &round, progress.clone());
    let may_stop = done >= *min && (further.is_empty() || has_recursion(peg.rules, &round, 0));
    let all = further.into_iter().flat_map(|further| rounds(peg, repeat, done + 1, further));
    first_at_each_end(all.chain(may_stop.then_some(progress)))
}

/// A later way to the same place can never be the first.
fn first_at_each_end(ways: impl Iterator<Item = Progress>) -> Vec<Progress> {
    let mut ends = std::collections::BTreeSet::new();
    ways.filter(|way| ends.insert(way.at)).collect()
}

/// Calls that are nested deeper than there are rules have met one twice.
fn has_recursion(rules: &[Rule], expression: &Expression, depth: usize) -> bool {
    match expression {
        Expression::Rule(index) => depth == rules.len() || has_recursion(rules, &rules[*index].body, depth + 1),
        _ => expression.parts().into_iter().any(|part| has_recursion(rules, part, depth)),
    }
}

fn has_empty_round(rules: &[Rule], expression: &Expression) -> bool {
    matches!(expression, Expression::Repeat { item, .. } if can_be_empty(rules, item))
        || expression.parts().into_iter().any(|part| has_empty_round(rules, part))
}

/// A call of an earlier rule stands after a token, so this does not come to one.
fn can_be_empty(rules: &[Rule], expression: &Expression) -> bool {
    match expression {
        Expression::Literal(_) | Expression::Class(_) | Expression::Any => false,
        Expression::End | Expression::Lookahead { .. } => true,
        Expression::Rule(index) => can_be_empty(rules, &rules[*index].body),
        Expression::Sequence(parts) => parts.iter().all(|part| can_be_empty(rules, part)),
        Expression::Choice(branches) => branches.iter().any(|branch| can_be_empty(rules, branch)),
        Expression::Repeat { item, min, .. } => *min == 0 || can_be_empty(rules, item),
    }
}
