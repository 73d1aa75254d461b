//! Where skips may stand: `#[no_skip]` with a scanner, and skips without one.
//!
//! Both depend on where a rule is used. So a rule has a *version* for each [`Spacing`] that it is used under. The first one
//! keeps its symbol, and any other is a copy with the same name.

mod touching;
mod trailing;

use super::{Child, Head, Leaf, LongLookahead, Model, SetId, Term};
use crate::diagnostic::{Place, Problem, Problems};
use bistack_automata::SymbolId;
use bistack_automata::grammar::LookaheadId;
use bistack_automata::pattern::Pattern;
use bistack_automata::util::{Arrange, CollectVec, Map, PushAll};

/// What is asked of the tokens of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Spacing {
    /// Skips may stand between them. With no scanner, the last one takes those after it too.
    Free,
    /// The last one leaves the skips after it. Only a grammar with no scanner has this.
    Between,
    /// No skip stands between them.
    Tight,
    /// Nor before the first, if there is one. Only a grammar with a scanner has this and the next.
    TightFromBefore,
    /// Nor after the last, if there is one.
    TightToAfter,
}

struct Spacer<'p, 's> {
    model: &'p mut Model<'s>,
    problems: &'p mut Problems,
    /// The model as it is written.
    written: &'p Model<'s>,
    is_nullable: Vec<bool>,
    /// For each symbol, whether no skip can be inside it: a terminal, a rule with `#[no_skip]`, or one of a single such symbol.
    is_solid: Vec<bool>,
    versions: Map<(SymbolId, Spacing), SymbolId>,
    /// The versions whose productions are still to be made.
    pending: Vec<(SymbolId, Spacing)>,
    lookaheads: Map<(LookaheadId, Spacing), LookaheadId>,
    /// With no scanner, the skips that follow a symbol. With one, the lookahead that no skip comes next.
    gap: Term,
    /// That of the alternative at hand.
    place: Place,
}

pub fn place_skips(model: &mut Model, problems: &mut Problems) {
    if !model.checked.places_skips() || problems.has_errors() {
        return;
    }
    let has_scanner = model.checked.options.scannerless.is_none();
    let gap = if has_scanner { touching::add_variants(model) } else { trailing::any_skips(model, problems) };
    let written = &model.clone();
    let (versions, pending, lookaheads) = Default::default();
    let (is_nullable, is_solid, place) =
        (written.nullable_symbols(), solid_symbols(written), written[SymbolId::EOI].place);
    model.productions.clear();
    let mut spacer =
        Spacer { model, problems, written, is_nullable, is_solid, versions, pending, lookaheads, gap, place };

    for (index, &(entry, _)) in written.entries.iter().enumerate() {
        spacer.model.entries[index].0 =
            if has_scanner { spacer.version(entry, Spacing::Free) } else { spacer.add_entry(entry) };
    }
    spacer.make_pending();
    // The rules that nothing uses are still checked.
    for rule in (written.terminals..written.symbols.len()).map(SymbolId::new) {
        if spacer.versions.keys().iter().all(|key| key.0 != rule) {
            spacer.version(rule, Spacing::Free);
            spacer.make_pending();
        }
    }
    spacer.model.productions.arrange_by(|production| production.order);
    spacer.widen_fields();
}

fn solid_symbols(model: &Model) -> Vec<bool> {
    let is_marked = |symbol: &super::Symbol| symbol.marks.is_some_and(|marks| marks.no_skip.is_some());
    let mut is_solid =
        model.numbered_symbols().map(|(id, symbol)| id.index() < model.terminals || is_marked(symbol)).collect_vec();
    loop {
        let mut next = vec![true; is_solid.len()];
        for production in &model.productions {
            let Some(head) = production.symbol().map(|head| model[head][0].index()) else { continue };
            next[head] &=
                is_solid[head] || solid_parts(model, &production.body, &is_solid).is_some_and(|count| count <= 1);
        }
        if next == is_solid {
            return is_solid;
        }
        is_solid = next;
    }
}

/// The most solid parts in a match of `term`. `None` if it has any other part, a lookahead, or a repetition.
fn solid_parts(model: &Model, term: &Term, is_solid: &[bool]) -> Option<usize> {
    let counts = || term.children().map(|part| solid_parts(model, part, is_solid)).collect_all();
    match term {
        Term::Leaf(leaf) => model[leaf.set].iter().all(|symbol| is_solid[symbol.index()]).then_some(1),
        Term::Noted(super::Note::NoSkip, _) => Some(1),
        Term::Lookahead(_) => None,
        Term::Repeat(repeat) if repeat.max != Some(1) => None,
        Term::Choice(_) => counts()?.into_iter().max(),
        _ => Some(counts()?.into_iter().sum()),
    }
}

impl Spacer<'_, '_> {
    fn has_scanner(&self) -> bool {
        self.written.checked.options.scannerless.is_none()
    }

    /// The version of `symbol` for `spacing`.
    fn version(&mut self, symbol: SymbolId, mut spacing: Spacing) -> SymbolId {
        if symbol.index() < self.written.terminals {
            return symbol;
        }
        if self.is_solid[symbol.index()] {
            if matches!(spacing, Spacing::Free | Spacing::Between) {
                spacing = Spacing::Tight;
            }
        } else if let Some(place) = self.written[symbol].marks.and_then(|marks| marks.allow_skip) {
            spacing = self.allowing_skips(spacing, place);
        }
        if let Some(&known) = self.versions.get(&(symbol, spacing)) {
            return known;
        }
        let mut version = symbol;
        if self.versions.keys().iter().any(|key| key.0 == symbol) {
            version = SymbolId::new(self.model.symbols.len());
            self.model.symbols.push(self.written[symbol].clone());
        }
        self.versions.insert((symbol, spacing), version);
        self.pending.push((symbol, spacing));
        version
    }

    /// What a rule with the `#[allow_skip]` at `place` makes of `spacing`.
    fn allowing_skips(&mut self, spacing: Spacing, place: Place) -> Spacing {
        match spacing {
            Spacing::Tight if self.has_scanner() => Spacing::Free,
            Spacing::Tight => Spacing::Between,
            Spacing::TightFromBefore | Spacing::TightToAfter => {
                let problem = Problem::new(place, "this rule can be empty, and stands under `#[no_skip]`");
                let problem = problem.note("the table cannot tell which of its tokens has to touch those around it");
                self.problems.error(problem.help("make it match at least one token, and write `?` where it is used"));
                Spacing::Free
            }
            Spacing::Free | Spacing::Between => spacing,
        }
    }

    fn make_pending(&mut self) {
        let written = self.written;
        while let Some((symbol, spacing)) = self.pending.pop() {
            let head = self.model.add_set(vec![self.versions[&(symbol, spacing)]]);
            for production in written.productions_of(symbol) {
                self.place = production.outcome.place;
                let body = self.term(production.body.clone(), spacing);
                self.model.productions.push(super::Production { head: Head::Plain(head), body, ..production.clone() });
            }
        }
    }

    /// The version of `term` for `spacing`.
    fn term(&mut self, term: Term, spacing: Spacing) -> Term {
        if self.has_scanner() { self.touching(term, spacing) } else { self.with_trailing_skips(term, spacing) }
    }

    /// `term` with the version of each of its children.
    fn inside(&mut self, mut term: Term, spacing: Spacing) -> Term {
        term.children_mut().for_each(|part| *part = self.term(part.take(), spacing));
        term
    }

    /// `leaf` with the version of each of its symbols.
    fn leaf(&mut self, leaf: Leaf, spacing: Spacing) -> Term {
        let mut versions = self.model[leaf.set].clone();
        versions.iter_mut().for_each(|symbol| *symbol = self.version(*symbol, spacing));
        versions.arrange();
        Term::Leaf(if versions == self.model[leaf.set] {
            leaf
        } else {
            Leaf { set: self.model.add_set(versions), ..leaf }
        })
    }

    /// A choice between the symbols of `leaf` that pass `test` and those that do not, if it has both.
    fn divided(&mut self, leaf: Leaf, test: &dyn Fn(&Self, SymbolId) -> bool) -> Option<Term> {
        let (passing, others): (Vec<_>, Vec<_>) = self.model[leaf.set].iter().partition(|&&symbol| test(self, symbol));
        let is_mixed = !passing.is_empty() && !others.is_empty();
        is_mixed.then(|| {
            Term::Choice([passing, others].map(|set| Term::Leaf(Leaf { set: self.model.add_set(set), ..leaf })).into())
        })
    }

    /// The version of `mark`, if it is that of a long lookahead.
    fn long_lookahead(&mut self, mark: LookaheadId, spacing: Spacing) -> Option<LookaheadId> {
        let long = self.written.long_lookaheads.iter().find(|long| long.marks.contains(&mark))?;
        if !self.lookaheads.contains_key(&(mark, spacing)) {
            let pattern = self.term(long.pattern.clone(), spacing);
            let marks = [(); 2].map(|()| self.model.add_lookahead(self.model.all_terminals()));
            self.lookaheads.extend(long.marks.map(|written| (written, spacing)).into_iter().zip(marks));
            self.model.long_lookaheads.push(LongLookahead { pattern, marks, place: long.place });
        }
        Some(self.lookaheads[&(mark, spacing)])
    }

    /// Fields are those of a rule as it is written, in any version.
    fn widen_fields(&mut self) {
        let mut labelled = std::mem::take(&mut self.model.labelled);
        for alternative in &mut labelled {
            alternative.head = self.with_all_versions(alternative.head);
            alternative.pattern = alternative.pattern.map(&mut |child| {
                Pattern::Leaf(Child { set: self.with_all_versions(child.set), labels: child.labels.clone() })
            });
        }
        self.model.labelled = labelled;
    }

    fn with_all_versions(&mut self, set: SetId) -> SetId {
        let mut widened = self.model[set].clone();
        let versions = self.versions.keys().iter().zip(self.versions.values());
        widened.push_all(
            versions
                .filter(|(key, version)| key.0 != **version && self.model[set].contains(&key.0))
                .map(|(_, &version)| version),
        );
        widened.arrange();
        if widened.len() == self.model[set].len() { set } else { self.model.add_set(widened) }
    }
}
