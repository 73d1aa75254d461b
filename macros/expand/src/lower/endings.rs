//! Lets a lookahead at the end of a prefix see what really follows.
//!
//! `parse_prefix` asks the parser whether the input could end at a place. If a lookahead can come last, the answer depends
//! on the next token. Such an entry `e` gets a second one, `e (END1 | END2 | ..)`. Each *end marker* is a terminal that
//! stands for the end of the prefix before some tokens, and each lookahead treats it as it does those.

use super::{Head, Leaf, Model, Outcome, Production, Role, SetId, Settling, Symbol, Term, Value, Variable};
use bistack_automata::SymbolId;
use bistack_automata::grammar::LookaheadId;
use bistack_automata::util::{Arrange, CollectVec, Graph, Interner, PushAll};

/// How often the rules are gone over to find those that cannot be empty, or that end with `EOI`.
/// To miss one costs only a needless entry.
const PASSES: usize = 4;

#[derive(Clone, Default)]
pub struct Endings {
    /// By entry. Empty if all end anywhere.
    pub of_entries: Vec<Ending>,
    /// For each terminal, the marker of an end before it.
    pub markers: Vec<SymbolId>,
}

/// Where a prefix can end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Anywhere,
    /// Each sentence of the entry ends with `EOI`.
    WithInput,
    /// Where this second entry takes a marker.
    Marked(SymbolId),
}

impl Model<'_> {
    /// The second entries, in the order of the first.
    pub fn prefix_entries(&self) -> impl Iterator<Item = SymbolId> {
        let endings = self.endings.iter().flat_map(|endings| &endings.of_entries);
        endings.filter_map(|ending| if let Ending::Marked(entry) = ending { Some(*entry) } else { None })
    }
}

/// `model` with its endings, unless no lookahead can come last in an entry.
pub fn with_endings<'s>(model: &Model<'s>) -> Option<Model<'s>> {
    if model.lookaheads.is_empty() || model.checked.options.token.is_some() {
        return None;
    }
    let last = last_lookaheads(model);
    if last.iter().all(Vec::is_empty) {
        return None;
    }
    let of_symbols = ending_with_input(model);
    let with_input = model.entries.iter().map(|entry| of_symbols[entry.0.index()]).collect_vec();
    let mut lookaheads =
        last.iter().zip(&with_input).filter(|(_, with_input)| !**with_input).flat_map(|(last, _)| last).collect_vec();
    lookaheads.arrange();
    lookaheads.dedup();

    let mut model = model.clone();
    let markers = if lookaheads.is_empty() { Vec::new() } else { add_markers(&mut model, &lookaheads) };
    let mut all_markers = markers.clone();
    all_markers.arrange();
    all_markers.dedup();
    let all_markers = model.add_set(all_markers);

    let of_entries = (0..model.entries.len()).map(|entry| match (last[entry].is_empty(), with_input[entry]) {
        (true, _) => Ending::Anywhere,
        (false, true) => Ending::WithInput,
        (false, false) => Ending::Marked(add_entry(&mut model, entry, all_markers)),
    });
    let of_entries = of_entries.collect_vec();
    model.endings = Some(Endings { of_entries, markers });
    Some(model)
}

/// For each entry, the lookaheads that may see the token after it.
fn last_lookaheads(model: &Model) -> Vec<Vec<LookaheadId>> {
    let made = || model.productions.iter().filter_map(|production| Some((model[production.symbol()?][0], production)));
    let mut may_be_empty = (0..model.symbols.len()).map(|symbol| symbol >= model.terminals).collect_vec();
    for _ in 0..PASSES {
        let mut next = vec![false; model.symbols.len()];
        for (head, production) in made() {
            next[head.index()] |= visit_last(model, &production.body, &may_be_empty, &mut |_| {});
        }
        may_be_empty = next;
    }

    let (mut arcs, mut lookaheads) = (Vec::new(), Vec::new());
    for (head, production) in made() {
        visit_last(model, &production.body, &may_be_empty, &mut |term| match term {
            Term::Leaf(leaf) => {
                arcs.push_all(model[leaf.set].iter().map(|last| (head.index() as u32, last.index() as u32)))
            }
            Term::Lookahead(mark) if !model.token_variants.hints.contains(mark) => lookaheads.push((head, *mark)),
            _ => {}
        });
    }
    let ends_with = Graph::new(model.symbols.len(), &arcs);
    let of_entry = |entry: SymbolId| {
        let is_last = ends_with.reach([entry.index()]);
        lookaheads.iter().filter(|(head, _)| is_last[head.index()]).map(|&(_, lookahead)| lookahead).collect_vec()
    };
    model.entries.iter().map(|entry| of_entry(entry.0)).collect_vec()
}

/// Calls `see` with each leaf and lookahead that can end `term`. Tells whether `term` may be empty.
pub(super) fn visit_last(model: &Model, term: &Term, may_be_empty: &[bool], see: &mut dyn FnMut(&Term)) -> bool {
    see(term);
    let mut visit = |part| visit_last(model, part, may_be_empty, see);
    match term {
        Term::Leaf(leaf) => model[leaf.set].iter().any(|symbol| may_be_empty[symbol.index()]),
        Term::Sequence(parts) => parts.iter().rev().all(visit),
        Term::Choice(branches) => branches.iter().fold(false, |is_empty, branch| visit(branch) | is_empty),
        Term::Repeat(repeat) => {
            repeat.stops().iter().for_each(|stop| _ = visit(stop));
            let is_item_empty = visit(&repeat.item);
            if is_item_empty && let Some(separator) = &repeat.separator {
                visit(separator);
            }
            is_item_empty || repeat.min == 0
        }
        _ => term.children().all(visit),
    }
}

/// For each symbol, whether each of its alternatives is seen to end with `EOI`.
fn ending_with_input(model: &Model) -> Vec<bool> {
    let mut known = vec![false; model.symbols.len()];
    for _ in 0..PASSES {
        let mut next = (0..model.symbols.len()).map(|symbol| symbol >= model.terminals).collect_vec();
        for production in &model.productions {
            let Some(head) = production.symbol() else { continue };
            next[model[head][0].index()] &= ends_with_input(model, &production.body, &known);
        }
        known = next;
    }
    known
}

fn ends_with_input(model: &Model, term: &Term, known: &[bool]) -> bool {
    match term {
        Term::Lookahead(lookahead) => model.lookaheads[lookahead.index()] == [SymbolId::EOI],
        Term::Leaf(leaf) => model[leaf.set].iter().all(|symbol| known[symbol.index()]),
        Term::Choice(branches) => branches.iter().all(|branch| ends_with_input(model, branch, known)),
        Term::Repeat(_) => false,
        // Nothing can follow the end of the input.
        _ => term.children().any(|part| ends_with_input(model, part, known)),
    }
}

/// Adds a marker for each set of terminals that `lookaheads` treat alike, and returns that of each terminal.
fn add_markers(model: &mut Model, lookaheads: &[&LookaheadId]) -> Vec<SymbolId> {
    let mut answers = Interner::default();
    let markers = (0..model.terminals).map(|terminal| {
        // No marker stands for the end of the input, which is no prefix's end.
        let token = if terminal == SymbolId::EOI.index() { SymbolId::ERROR } else { SymbolId::new(terminal) };
        let allows =
            lookaheads.iter().map(|lookahead| model.lookaheads[lookahead.index()].binary_search(&token).is_ok());
        SymbolId::new(model.terminals + answers.intern(allows.collect_vec()))
    });
    let markers = markers.collect_vec();

    let marker = Symbol::plain("end of prefix".into(), Role::BuiltIn, model[SymbolId::EOI].place, None);
    let first = model.add_terminals(vec![marker; answers.values().len()]);
    for (index, lookahead) in lookaheads.iter().enumerate() {
        let allowed = answers.values().iter().zip(first..).filter(|(allows, _)| allows[index]);
        model.lookaheads[lookahead.index()].push_all(allowed.map(|(_, marker)| SymbolId::new(marker)));
    }
    for hint in &model.token_variants.hints {
        model.lookaheads[hint.index()].push_all((first..model.terminals).map(SymbolId::new));
    }
    markers
}

/// Adds the rule that is the entry with this `index` and then one of `markers`. It has the value of that entry.
fn add_entry(model: &mut Model, index: usize, markers: SetId) -> SymbolId {
    let entry = model.entries[index].0;
    let parts = [model.leaf_passing_on(entry), Leaf { set: markers, take: None }].map(Term::Leaf);
    model.add_rule_around(entry, format!("prefix({})", model[entry].name), Term::Sequence(parts.into()))
}

impl Model<'_> {
    /// A leaf for `rule`, which takes its value if it has one.
    pub(super) fn leaf_passing_on(&mut self, rule: SymbolId) -> Leaf {
        let variable = self[rule].stack.map(|_| Variable::new(self.variables.len()));
        self.variables.push_all(variable.map(|_| None));
        Leaf { set: self.add_set(vec![rule]), take: variable.map(|variable| (variable, Value::Stacked)) }
    }

    /// Adds a hidden rule whose `body` holds `rule`, and which has the value of that.
    pub(super) fn add_rule_around(&mut self, rule: SymbolId, name: String, body: Term) -> SymbolId {
        let symbol = SymbolId::new(self.symbols.len());
        let Symbol { ty, place, .. } = self[rule].clone();
        let spelling = format!("{name} <- {}", self[rule].name);
        self.symbols.push(Symbol { name, marks: None, is_hidden: true, ..self[rule].clone() });

        let head = Head::Plain(self.add_set(vec![symbol]));
        // A rule with no order beside those that have one would keep forks from being settled early.
        let fork = self.checked.options.marks.fork.map(|fork| fork.value);
        self.productions.push(Production {
            suspects: Default::default(),
            head,
            outcome: Outcome { action: None, variables: body.variables(), ty, place },
            body,
            spelling,
            marks: None,
            order: usize::MAX,
            settling: Settling { fork, ..Settling::default() },
            origin: None,
        });
        symbol
    }
}
