//! `!c` and `peek!(c)` in a token, which ask about the next character.

use super::Meaning;
use super::lexical::Evaluator;
use crate::diagnostic::Problem;
use crate::syntax::{Alternative, Expr, ExprKind};
use bistack_automata::chars::{CharSet, Text};
use bistack_automata::grammar::LookaheadId;
use bistack_automata::pattern::{Mark, Pattern};

impl Evaluator<'_> {
    /// The mark for `whole`, which is `!inner` or `peek!(inner)`.
    pub(super) fn lookahead(&mut self, is_negated: bool, inner: &Expr, whole: &Expr) -> Option<Text> {
        if !self.scope.has_scanner {
            return self.fail(Problem::new(whole.place, "only `grammar!` has lookaheads"));
        }
        let named = self.next_characters(inner)?;
        let anything = CharSet::any(self.scope.bytes).union(&CharSet::end());
        let allowed = if is_negated { anything.difference(&named) } else { named };

        let mut followers = self.lexical.followers.borrow_mut();
        followers.push(allowed);
        Some(Pattern::Mark(Mark::Lookahead(LookaheadId::new(followers.len() - 1))))
    }

    fn next_characters(&mut self, expr: &Expr) -> Option<CharSet> {
        match &expr.kind {
            ExprKind::Group(branches) if branches.iter().all(Alternative::is_one_part) => branches
                .iter()
                .try_fold(CharSet::default(), |all, branch| Some(all.union(&self.next_characters(&branch.parts[0])?))),
            ExprKind::Name(name, _) if self.scope.meaning(&name.text) == Some(Meaning::Eoi) => Some(CharSet::end()),
            _ => one_character(&self.text(expr)?).or_else(|| {
                let unit = if self.scope.bytes { "byte" } else { "character" };
                let message = format!("in a token a lookahead sees one {unit}, and `{expr}` is not one");
                self.fail(Problem::new(expr.place, message).help("`read_on!` sees all that follows, as `rest`"))
            }),
        }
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
