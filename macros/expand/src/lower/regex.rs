//! A `regex!` in a skip of a grammar with no scanner, as a term that matches what the regex crate would.
//!
//! That gives text back where the rest of the regex needs it. So each way is taken only if that rest matches after it.

use super::{Committed, Leaf, Lowering, Note, Repeat, Term};
use crate::diagnostic::Place;
use crate::syntax::Expr;
use bistack_automata::chars::Text;
use bistack_automata::pattern::{self, Pattern};
use bistack_automata::util::CollectVec;

impl Lowering<'_, '_> {
    pub(super) fn regex(&mut self, expr: &Expr) -> Term {
        let text = self.checked.lexical.evaluator(&self.checked.scope, self.problems).whole_text("skip", expr);
        self.is_broken |= text.is_none();
        text.map_or(Term::EMPTY, |text| self.regex_part(&text, Some(&[]), expr.place))
    }

    /// The term for `text`, which the parts of `rest` follow in the regex. Without those, it is left free to match in any way.
    fn regex_part(&mut self, text: &Text, rest: Option<&[&Text]>, place: Place) -> Term {
        if !self.spend(1, place) {
            return Term::EMPTY;
        }
        match text {
            Pattern::Leaf(characters) => {
                Term::Leaf(Leaf { set: self.set(characters.clone().into(), &"", place), take: None })
            }
            Pattern::Mark(_) => Term::EMPTY,
            Pattern::Sequence(parts) => {
                let mut part = |index: usize| {
                    let rest = rest.map(|rest| parts[index + 1..].iter().chain(rest.iter().copied()).collect_vec());
                    self.regex_part(&parts[index], rest.as_deref(), place)
                };
                Term::Sequence((0..parts.len()).map(&mut part).collect_vec())
            }
            Pattern::Choice(branches) => {
                let choice =
                    Term::Choice(branches.iter().map(|branch| self.regex_part(branch, rest, place)).collect_vec());
                let Some(rest) = rest else { return choice };
                let tests =
                    branches.iter().map(|branch| self.regex_test(&[&[branch], rest].concat(), place)).collect_vec();
                Term::Noted(Note::Committed(Committed { places: vec![place; tests.len()], tests }), Box::new(choice))
            }
            Pattern::Repeat(repeat) => self.regex_repeat(repeat, rest, place),
        }
    }

    fn regex_repeat(
        &mut self,
        repeat: &pattern::Repeat<bistack_automata::chars::CharSet>,
        rest: Option<&[&Text]>,
        place: Place,
    ) -> Term {
        let pattern::Repeat { item, min, max, .. } = repeat;
        let repeated = |item, min, max| {
            Term::Repeat(Box::new(Repeat {
                item,
                separator: None,
                min,
                max,
                is_option: false,
                is_lazy: false,
                stops: None,
            }))
        };
        let Some(rest) = rest else { return repeated(self.regex_part(item, None, place), *min, *max) };
        let more_rounds = item.clone().repeat(0, max.map(|max| max.saturating_sub(1)));
        let after_round = [&[&more_rounds], rest].concat();
        let round = self.regex_part(item, Some(&after_round), place);
        if *max == Some(*min) {
            return repeated(round, *min, *max);
        }

        let mut test = self.regex_test(&[&[item], &after_round[..]].concat(), place);
        if repeat.is_lazy {
            let pattern = self.regex_test(rest, place);
            let spelling = format!("{rest:?}");
            test = Term::Sequence(vec![self.lookahead_for(pattern, spelling, true, place), test]);
        }
        let note = Note::Committed(Committed { places: vec![place], tests: vec![test] });
        let optional = Term::Noted(note, Box::new(repeated(round.clone(), 0, max.map(|max| max - min))));
        if *min == 0 { optional } else { Term::Sequence(vec![repeated(round, *min, Some(*min)), optional]) }
    }

    fn regex_test(&mut self, parts: &[&Text], place: Place) -> Term {
        Term::Sequence(parts.iter().map(|part| self.regex_part(part, None, place)).collect_vec())
    }
}
