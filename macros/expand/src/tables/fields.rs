//! The table of bindings, by which a node finds its fields.

use crate::lower::{Child, Labelled, Model, Production};
use bistack_automata::grammar::Grammar;
use bistack_automata::pattern::Pattern;
use bistack_automata::shape::{self, Leaf, Purpose, two_readings};
use bistack_automata::util::{Arrange, CollectVec, Interner, Map, PushAll, SortedMap};
use bistack_formats::fields::{Alternative, FieldTableWriter};
use bistack_formats::table::{Lists, Order};

/// An alternative that a node may be of.
type Candidate<'m> = (&'m Production<'m>, &'m Labelled);

struct Writer<'m> {
    model: &'m Model<'m>,
    /// Ascending.
    names: Vec<&'m str>,
    lists: Lists,
}

/// The encoded table.
pub fn encode(model: &Model, grammar: &Grammar) -> Vec<u8> {
    let mut names = model.labelled.iter().flat_map(|it| &it.names).map(|name| &*name.text).collect_vec();
    names.arrange();
    names.dedup();
    let mut writer = Writer { model, names, lists: Lists::default() };
    let rules = if writer.names.is_empty() { Vec::new() } else { writer.rules(grammar) };

    let Writer { names, lists, .. } = writer;
    let mut bounds = vec![0];
    names.iter().for_each(|name| bounds.push(bounds[bounds.len() - 1] + name.len()));
    let table = FieldTableWriter {
        name_count: names.len(),
        names: names.iter().flat_map(|name| name.bytes()).map(usize::from).collect_vec(),
        bounds,
        rules,
        lists: lists.into_cells(),
    };
    table.to_bytes()
}

impl<'m> Writer<'m> {
    /// For each rule, the list of its candidates. The parser does not tell apart the rules that share an action.
    fn rules(&mut self, grammar: &Grammar) -> Vec<usize> {
        let model = self.model;
        let mut labelled = Map::default();
        for alternative in &model.labelled {
            labelled.extend(model[alternative.head].iter().map(|&head| ((head, alternative.order), alternative)));
        }

        let mut by_action = SortedMap::<_, Vec<Candidate>>::default();
        for (production, rule) in model.productions.iter().zip(&grammar.rules) {
            let alternative = rule.head.symbol().and_then(|head| labelled.get(&(head, production.order)));
            by_action.at(rule.action).push_all(alternative.map(|&it| (production, it)));
        }
        let lists: Map<_, _> = by_action.into_iter().map(|(action, all)| (action, self.candidates(&all))).collect();
        grammar.rules.iter().map(|rule| lists[&rule.action]).collect_vec()
    }

    fn candidates(&mut self, candidates: &[Candidate]) -> usize {
        // Those after the last that binds something need not be told from no match.
        let count = candidates.iter().rposition(|(_, it)| !it.names.is_empty()).map_or(0, |last| last + 1);
        let candidates = &candidates[..count];
        let has_lookahead = candidates.iter().any(|(production, _)| production.body.has_lookahead());
        let looks_ahead = has_lookahead && self.is_ambiguous(candidates);

        let alternatives = candidates.iter().map(|&it| self.alternative(it, looks_ahead)).collect_vec();
        self.lists.add(&alternatives)
    }

    /// Whether some children match `candidates` in two ways that differ in a field.
    fn is_ambiguous(&self, candidates: &[Candidate]) -> bool {
        let mut purposes = Interner::default();
        let patterns = candidates.iter().map(|(_, alternative)| {
            alternative.pattern.map(&mut |child| {
                let purpose = Purpose::Stretch(purposes.intern(self.fields(alternative, child)));
                Pattern::Leaf((self.model[child.set].clone(), purpose))
            })
        });
        two_readings(&Pattern::Choice(patterns.collect_vec())).is_some()
    }

    fn alternative(&mut self, candidate @ (production, alternative): Candidate, looks_ahead: bool) -> usize {
        // Fields must be filled as the values of an action are.
        let takes_first = production.settling.order() != Order::None && !production.body.has_lookahead();
        let is_ranked = takes_first && self.is_ambiguous(&[candidate]);
        let order = if is_ranked { production.settling.order() } else { Order::None };

        let leaves = alternative.pattern.map(&mut |child| {
            let fields = self.fields(alternative, child);
            let label = (!fields.is_empty()).then(|| self.lists.add(&fields));
            Pattern::Leaf(Leaf { ranges: shape::add_ranges(&self.model[child.set], &mut self.lists), label })
        });
        let lookaheads = looks_ahead.then_some(&self.model.lookaheads[..]);
        Alternative { shape: shape::add_leaves(&leaves, order, lookaheads, &mut self.lists), is_ranked }.code()
    }

    /// The numbers of the names that `child` is under, ascending.
    fn fields(&self, alternative: &Labelled, child: &Child) -> Vec<usize> {
        let field = |&label: &usize| self.names.partition_point(|name| *name < &*alternative.names[label].text);
        let mut fields = child.labels.iter().map(field).collect_vec();
        fields.arrange();
        fields.dedup();
        fields
    }
}
