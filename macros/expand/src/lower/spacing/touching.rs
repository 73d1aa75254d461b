//! `#[no_skip]` with a scanner. A token that follows a skip is a variant of its own, which a lookahead between two tokens rules out.
//!
//! That lookahead must not stand before the first token or after the last. Which those are can depend on the text, as in
//! `"-"? Digit "%"?`. So the tokens before a part that is always there have it after them, and the later ones before them.

use super::Spacing::{Free, Tight, TightFromBefore, TightToAfter};
use super::{Spacer, Spacing};
use crate::diagnostic::Problem;
use crate::lower::analysis::for_each_used;
use crate::lower::{Committed, Leaf, Model, Note, Repeat, Term, names};
use bistack_automata::SymbolId;
use bistack_automata::grammar::LookaheadId;
use bistack_automata::util::{CollectVec, PushAll};

/// Gives a variant to each token that a `#[no_skip]` rule can see, and returns the lookahead that allows none of those.
pub(super) fn add_variants(model: &mut Model) -> Term {
    let is_seen = seen_symbols(model);
    let is_guarded_with = |token| model.guards.iter().any(|guard| [guard.0, guard.1].contains(&token));
    let tokens = (SymbolId::BUILT_IN..model.terminals).map(SymbolId::new);
    let tokens = tokens.filter(|&token| is_seen[token.index()] || is_guarded_with(token)).collect_vec();

    let first = model.add_token_variants(&tokens);
    let variant = |token| SymbolId::new(first + tokens.partition_point(|&other| other < token));
    let guards =
        model.guards.iter().map(|&(scanned, kind, guard)| (variant(scanned), variant(kind), guard)).collect_vec();
    model.guards.extend(guards);
    model.token_variants.after_skip = tokens.iter().map(|&token| (token, variant(token))).collect_vec();
    Term::Lookahead(model.add_lookahead((0..first).map(SymbolId::new).collect_vec()))
}

/// For each symbol, whether it stands in such a rule or in one that it uses, or a lookahead there names it.
fn seen_symbols(model: &Model) -> Vec<bool> {
    let mut work = Vec::new();
    for production in &model.productions {
        let has_inline_part = production.body.any(&mut |term| matches!(term, Term::Noted(Note::NoSkip, _)));
        work.push_all(
            (has_inline_part || production.marks.is_some_and(|marks| marks.no_skip.is_some()))
                .then_some(&production.body),
        );
    }
    let mut is_seen = vec![false; model.symbols.len()];
    while let Some(term) = work.pop() {
        for_each_used(model, term, &mut |used| {
            if !std::mem::replace(&mut is_seen[used.index()], true) {
                work.push_all(model.productions_of(used).map(|production| &production.body));
            }
        });
        term.for_each_lookahead(&mut |mark| {
            work.push_all(
                model.long_lookaheads.iter().filter(|long| long.marks.contains(&mark)).map(|long| &long.pattern),
            );
            (0..model.terminals)
                .for_each(|token| is_seen[token] |= names(&model.lookaheads[mark.index()], SymbolId::new(token)));
        });
    }
    is_seen
}

impl Spacer<'_, '_> {
    pub(super) fn touching(&mut self, term: Term, spacing: Spacing) -> Term {
        match (term, spacing) {
            (Term::Noted(Note::NoSkip, inner), _) => {
                self.touching(*inner, if spacing == Free { Tight } else { spacing })
            }
            (Term::Noted(Note::Committed(committed), inner), TightToAfter) => {
                let committed = Committed { tests: self.tests(&inner), ..committed };
                Term::Noted(Note::Committed(committed), Box::new(self.touching(*inner, spacing)))
            }
            (Term::Leaf(leaf), TightFromBefore | TightToAfter) => self.touching_leaf(leaf, spacing),
            (Term::Leaf(leaf), _) => self.leaf(leaf, spacing),
            (Term::Lookahead(mark), _) => Term::Lookahead(self.touching_lookahead(mark, spacing)),
            (Term::Sequence(parts), Tight) => self.tight_sequence(parts),
            (Term::Repeat(repeat), Tight) if repeat.max != Some(1) => self.tight_repeat(*repeat),
            (term, _) => self.inside(term, spacing),
        }
    }

    fn touching_leaf(&mut self, leaf: Leaf, spacing: Spacing) -> Term {
        if let Some(choice) = self.divided(leaf, &|spacer, symbol| spacer.is_nullable[symbol.index()]) {
            return self.inside(choice, spacing);
        } else if self.is_nullable[self.model[leaf.set][0].index()] {
            return self.leaf(leaf, spacing);
        }
        let (leaf, gap) = (self.leaf(leaf, Tight), self.gap.clone());
        Term::Sequence(if spacing == TightFromBefore { vec![gap, leaf] } else { vec![leaf, gap] })
    }

    /// After a token of its rule, a lookahead sees only a token that touches that.
    fn touching_lookahead(&mut self, mark: LookaheadId, spacing: Spacing) -> LookaheadId {
        if let Some(long) = self.long_lookahead(mark, if spacing == TightToAfter { Tight } else { spacing }) {
            return long;
        } else if spacing != TightFromBefore {
            return mark;
        }
        let mut allowed = self.model.lookaheads[mark.index()].clone();
        let after_skip = self.model.token_variants.after_skip.iter().map(|pair| pair.1);
        allowed.retain(|token| after_skip.clone().all(|variant| variant != *token));
        if allowed.contains(&SymbolId::ERROR) {
            allowed.push_all(after_skip);
        }
        self.model.add_lookahead(allowed)
    }

    /// A committed way is taken if its own tokens match, whether or not a skip comes after them.
    fn tests(&mut self, committed: &Term) -> Vec<Term> {
        let ways = match committed {
            Term::Repeat(repeat) => {
                vec![Term::Sequence(repeat.later_round().cloned().collect_vec()), repeat.item.clone()]
            }
            _ => committed.children().cloned().collect_vec(),
        };
        ways.into_iter().map(|way| self.touching(way, Tight)).collect_vec()
    }

    fn can_be_empty(&self, term: &Term) -> bool {
        self.model.can_be_empty(term, &self.is_nullable)
    }

    fn tight_sequence(&mut self, parts: Vec<Term>) -> Term {
        let has_token = |part: &Term| part.any(&mut |inner| matches!(inner, Term::Leaf(_)));
        let needed = parts.iter().position(|part| !self.can_be_empty(part));
        let sees_token = |part: &Term| part.any(&mut |inner| matches!(inner, Term::Leaf(_) | Term::Lookahead(_)));
        if needed.is_none() && parts.iter().skip_while(|part| !has_token(part)).skip(1).any(sees_token) {
            self.refuse_optional_parts();
        }
        let pivot = needed.or_else(|| parts.iter().position(has_token)).unwrap_or(parts.len());
        let part = |(index, part)| match index {
            _ if index < pivot => self.touching(part, TightToAfter),
            _ if index == pivot || needed.is_none() => self.touching(part, Tight),
            _ => self.touching(part, TightFromBefore),
        };
        Term::Sequence(parts.into_iter().enumerate().map(part).collect_vec())
    }

    fn tight_repeat(&mut self, repeat: Repeat) -> Term {
        if self.can_be_empty(&repeat.item) {
            self.refuse_optional_parts();
        }
        let mut separator =
            repeat.separator.into_iter().map(|separator| self.touching(separator, TightFromBefore)).collect_vec();
        separator.push(self.gap.clone());
        let (item, separator) = (self.touching(repeat.item, Tight), Some(Term::Sequence(separator)));
        Term::Repeat(Box::new(Repeat { item, separator, ..repeat }))
    }

    fn refuse_optional_parts(&mut self) {
        let problem = Problem::new(self.place, "under `#[no_skip]`, this begins with parts that may each be left out");
        let problem = problem.note("a skip may stand before the first token, and the table cannot tell which that is");
        self.problems.error(problem.help("make one of them needed, as in `(a b? | b)?` for `a? b?`"));
    }
}
