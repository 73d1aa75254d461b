//! `!p` and `peek!(p)` in a token.

use super::lexical::Evaluator;
use crate::diagnostic::Problem;
use crate::syntax::Expr;
use bistack_automata::chars::{CharSet, Text};
use bistack_automata::grammar::LookaheadId;
use bistack_automata::lexicon::{Lookahead, has_recursion};
use bistack_automata::pattern::{Mark, Pattern};
use std::cell::Cell;

/// How many lookaheads may lie in each other.
const MAX_DEPTH: usize = 32;

impl Evaluator<'_> {
    /// The mark for `whole`, which is `!inner` or `peek!(inner)`.
    pub(super) fn lookahead(&mut self, is_negated: bool, inner: &Expr, whole: &Expr) -> Option<Text> {
        if !self.scope.has_scanner {
            return self.fail(Problem::new(whole.place, "only `grammar!` has lookaheads"));
        }
        let was_in_lookahead = std::mem::replace(&mut self.is_in_lookahead, true);
        let text = self.text(inner);
        self.is_in_lookahead = was_in_lookahead;

        let text = text?;
        if has_recursion(&text) {
            let problem = Problem::new(inner.place, format!("a lookahead cannot look for `{inner}`, which nests"));
            return self.fail(problem.help("look for its opener alone"));
        }
        self.mark(is_negated, text, whole)
    }

    /// The mark of a new lookahead for `text`.
    pub(super) fn mark(&mut self, is_negated: bool, text: Text, whole: &Expr) -> Option<Text> {
        let lexical = self.lexical;
        let (mut depths, depth) = (lexical.lookahead_depths.borrow_mut(), Cell::new(1));
        text.has_mark(&|mark| {
            if let Mark::Lookahead(inner) = mark {
                depth.set(depth.get().max(depths[inner.index()] + 1));
            }
            false
        });
        if depth.get() > MAX_DEPTH {
            return self
                .fail(Problem::new(whole.place, format!("more than {MAX_DEPTH} lookaheads lie in each other here")));
        }
        depths.push(depth.get());
        lexical.parts.borrow_mut().lookaheads.push(Lookahead { is_negated, text });
        Some(Pattern::Mark(Mark::Lookahead(LookaheadId::new(depths.len() - 1))))
    }

    /// `parts`, where `!'"' ANY` has become `ANY - '"'`. All that passes over lookaheads, as sentences do, then sees it.
    pub(super) fn with_differences(&self, parts: Vec<Text>) -> Vec<Text> {
        let lookaheads = &self.lexical.parts.borrow().lookaheads;
        let mut joined = Vec::new();
        for mut part in parts {
            while let Some(&Pattern::Mark(Mark::Lookahead(id))) = joined.last()
                && let Lookahead { is_negated, text } = &lookaheads[id.index()]
                && let Some((named, read)) = one_character(text).zip(one_character(&part))
            {
                part = Pattern::Leaf(if *is_negated { read.difference(&named) } else { read.intersection(&named) });
                joined.pop();
            }
            joined.push(part);
        }
        joined
    }
}

/// The characters that `text` matches, if each match is just one.
fn one_character(text: &Text) -> Option<CharSet> {
    match text {
        Pattern::Leaf(set) => Some(set.clone()),
        Pattern::Sequence(parts) if parts.len() == 1 => one_character(&parts[0]),
        Pattern::Choice(branches) => {
            branches.iter().try_fold(CharSet::default(), |all, branch| Some(all.union(&one_character(branch)?)))
        }
        _ => None,
    }
}
