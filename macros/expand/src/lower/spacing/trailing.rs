//! Skips with no scanner. Each part that has no skip inside is followed by all the skips that come next.
//!
//! Between two parts would be the same text. But the parser would then have to look past the skips, to tell whether a rule ends.

use super::{Spacer, Spacing};
use crate::diagnostic::{Problem, Problems};
use crate::lower::{Committed, Leaf, Model, Note, Repeat, Term};
use bistack_automata::SymbolId;
use bistack_automata::util::CollectVec;

/// The term for as many skips as there are.
pub(super) fn any_skips(model: &mut Model, problems: &mut Problems) -> Term {
    let skip = skip_symbol(model);
    let is_nullable = model.nullable_symbols();
    for production in model.productions_of(skip) {
        if model.can_be_empty(&production.body, &is_nullable) {
            let problem = Problem::new(production.outcome.place, "this skip can match the empty string");
            problems.error(problem.help("make it match at least one character, as with `+` in place of `*`"));
        }
    }
    let item = Term::Leaf(Leaf { set: model.add_set(vec![skip]), take: None });
    let repeat = Repeat { item, separator: None, min: 0, max: None, is_option: false, is_lazy: false, stops: None };
    let note = Note::Committed(Committed { places: vec![model[skip].place], tests: Vec::new() });
    Term::Noted(note, Box::new(Term::Repeat(Box::new(repeat))))
}

fn skip_symbol(model: &Model) -> SymbolId {
    model.numbered_symbols().find(|(_, symbol)| symbol.is_skip()).map_or(SymbolId::ERROR, |(id, _)| id)
}

impl Model<'_> {
    /// Whether `term` is the one for as many skips as there are.
    pub fn is_all_skips(&self, term: &Term) -> bool {
        let Term::Repeat(repeat) = term else { return false };
        let mut is_skip = |part: &Term| matches!(part, Term::Leaf(leaf) if self[leaf.set].iter().any(|&symbol| self[symbol].is_skip()));
        repeat.item.any(&mut is_skip) && repeat.item.fixed_length() == Some(1)
    }

    /// `term` with only the symbols that a tree has nodes for.
    pub fn without_skips(&self, mut term: Term) -> Term {
        if self.is_all_skips(&term) {
            return Term::EMPTY;
        }
        term.children_mut().for_each(|part| *part = self.without_skips(part.take()));
        term
    }
}

impl Spacer<'_, '_> {
    pub(super) fn with_trailing_skips(&mut self, term: Term, spacing: Spacing) -> Term {
        match term {
            Term::Noted(Note::NoSkip, inner) => {
                let solid = self.with_trailing_skips(*inner, Spacing::Tight);
                self.followed_by_skips(solid, spacing)
            }
            Term::Leaf(leaf) if spacing == Spacing::Free => {
                if let Some(choice) = self.divided(leaf, &|spacer, symbol| spacer.is_solid[symbol.index()]) {
                    return self.inside(choice, spacing);
                }
                let is_solid = self.model[leaf.set].first().is_some_and(|symbol| self.is_solid[symbol.index()]);
                let version = self.leaf(leaf, spacing);
                if is_solid { self.followed_by_skips(version, spacing) } else { version }
            }
            Term::Leaf(leaf) => self.leaf(leaf, spacing),
            Term::Lookahead(mark) => Term::Lookahead(self.long_lookahead(mark, spacing).unwrap_or(mark)),
            Term::Sequence(parts) if spacing == Spacing::Between => self.with_skips_between(parts),
            Term::Repeat(repeat) if spacing == Spacing::Between && repeat.max != Some(1) => {
                let written = repeat.separator.clone().map(|term| self.with_trailing_skips(term, Spacing::Free));
                let separator = Some(Term::Sequence([self.gap.clone()].into_iter().chain(written).collect_vec()));
                let item = self.with_trailing_skips(repeat.item.clone(), spacing);
                Term::Repeat(Box::new(Repeat { item, separator, ..*repeat }))
            }
            // A lookahead stays next to the leaf that it narrows.
            Term::Sequence(parts) => {
                let flatten = |part| match self.with_trailing_skips(part, spacing) {
                    Term::Sequence(inner) => inner,
                    other => vec![other],
                };
                Term::Sequence(parts.into_iter().flat_map(flatten).collect_vec())
            }
            term => self.inside(term, spacing),
        }
    }

    /// The sequence of `parts`. The first may be empty or a lookahead, so the skips after it are written out.
    fn with_skips_between(&mut self, parts: Vec<Term>) -> Term {
        let is_part = |term: &Term| !matches!(term, Term::Precedence(_));
        let (first, last) = (parts.iter().position(is_part), parts.iter().rposition(is_part));
        let mut spaced = Vec::new();
        for (index, part) in parts.into_iter().enumerate() {
            let is_outer = [first, last].contains(&Some(index));
            spaced.push(self.with_trailing_skips(part, if is_outer { Spacing::Between } else { Spacing::Free }));
            if Some(index) == first && first != last {
                spaced.push(self.gap.clone());
            }
        }
        Term::Sequence(spaced)
    }

    fn followed_by_skips(&self, term: Term, spacing: Spacing) -> Term {
        if spacing == Spacing::Free { Term::Sequence(vec![term, self.gap.clone()]) } else { term }
    }

    /// The skips at the start of the input. A `#[no_skip]` entry has none before a character that it can begin with, so
    /// that the text of a template keeps its first blanks.
    fn skips_before(&mut self, entry: SymbolId) -> Term {
        let written = self.written;
        if written[entry].marks.is_none_or(|marks| marks.no_skip.is_none()) {
            return self.gap.clone();
        }
        let of_entry = written.first_tokens(entry, &self.is_nullable);
        let of_skip = written.first_tokens(skip_symbol(written), &self.is_nullable);
        let (kept, others): (Vec<_>, Vec<_>) =
            written.all_terminals().into_iter().partition(|token| of_entry[token.index()] && of_skip[token.index()]);
        if kept.is_empty() {
            return self.gap.clone();
        }
        let [kept, others] = [kept, others].map(|tokens| Term::Lookahead(self.model.add_lookahead(tokens)));
        Term::Choice(vec![kept, Term::Sequence(vec![others, self.gap.clone()])])
    }

    /// Adds a hidden rule that is `entry` with the skips around the input, and returns it.
    pub(super) fn add_entry(&mut self, entry: SymbolId) -> SymbolId {
        let whole = self.model.leaf_passing_on(entry);
        let body =
            Term::Sequence(vec![self.skips_before(entry), self.with_trailing_skips(Term::Leaf(whole), Spacing::Free)]);
        self.model.add_rule_around(entry, self.written[entry].name.clone(), body)
    }
}
