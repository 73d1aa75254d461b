//! What a tree and a search must give, worked out from `parse`.

use super::outcome::{Node, Outcome};
use super::{Case, Trial, Verdict, World, boundaries, same};
use std::ops::Range;

/// The longest text in which each stretch is tried.
const SHORT: usize = 10;

/// The rules of the tree are those that made `value`, with the spans that their actions saw.
pub fn check_tree(nodes: &[Node], value: &str, text: &str) -> Verdict {
    check_leaves(nodes, text)?;

    let rules: Vec<_> = nodes.iter().filter(|node| node.is_rule).collect();
    let labels: Vec<_> = value.split('⟨').skip(1).map(|rest| rest.split('|').next().unwrap()).collect();
    same(&rules.len(), &labels.len())?;

    for (index, (node, label)) in rules.iter().zip(labels).enumerate() {
        same(&&*node.name, &&label[..1])?;
        // The root also holds what is skipped around the sentence.
        if let Some((_, span)) = label.split_once(' ').filter(|_| index > 0) {
            same(&&*format!("{:?}", node.span), &span).map_err(|why| format!("the span of a node of {value}{why}"))?;
        }
    }
    Ok(())
}

/// The leaves, end to end, are the text.
pub fn check_leaves(nodes: &[Node], text: &str) -> Verdict {
    let leaves = nodes.iter().filter(|node| node.children == 0);
    same(&&*leaves.map(|leaf| &text[leaf.span.clone()]).collect::<String>(), &text)
}

/// The phrases are those that trying each stretch gives. One that is all of the text has the value and log of `parse`.
pub fn check_search(trial: &Trial, phrases: Vec<(Range<usize>, String)>, log: Vec<String>) -> Verdict {
    if is_phrase(trial.case, trial.text) {
        let parsed = trial.parsed.value.iter().map(|value| (0..trial.text.len(), value.clone())).collect();
        return same(&(phrases, &log), &(parsed, &trial.parsed.log));
    }

    if trial.text.len() > SHORT {
        return Ok(());
    }

    let wanted = brute_force(trial.case, trial.text);
    // Whether an action is unlucky depends on its span, and so on where the phrase stands.
    let found: Vec<_> = phrases.into_iter().map(|(span, _)| span).collect();
    if trial.case.about.contains("unless_unlucky") && found.iter().all(|span| wanted.contains(span)) {
        return Ok(());
    }
    same(&found, &wanted)
}

fn brute_force(case: &Case, text: &str) -> Vec<Range<usize>> {
    let cuts = boundaries(text);
    let mut phrases: Vec<Range<usize>> = Vec::new();
    for &start in &cuts {
        if phrases.last().is_none_or(|last| last.end <= start) {
            let mut stretches = cuts.iter().rev().filter(|&&end| end > start).map(|&end| start..end);
            phrases.extend(stretches.find(|stretch| is_phrase(case, &text[stretch.clone()])));
        }
    }
    phrases
}

/// Whether `text` parses, and begins and ends with a token.
fn is_phrase(case: &Case, text: &str) -> bool {
    let nodes = (case.tree)(&mut World::default(), text).nodes.unwrap_or_default();
    let leaves: Vec<_> = nodes.iter().filter(|node| !node.is_rule).collect();
    leaves.first().is_some_and(|first| first.is_token) && leaves.last().is_some_and(|last| last.is_token)
}

/// Whether the first difference between the logs is that `late` scans or stops where `early` runs an action.
pub fn acts_later(late: &Outcome, early: &Outcome) -> bool {
    let is_hook = |line: &String| line.starts_with("hook ");
    let shared = late.log.iter().zip(&early.log).take_while(|(one, other)| one == other).count();
    let stops = shared == late.log.len() && late.value.is_none();
    // An action that fails by itself leaves no line.
    let acts = early.log.get(shared).map_or(early.is_unlucky(), |line| !is_hook(line));
    acts && (stops || late.log.get(shared).is_some_and(is_hook))
}
