//! The ELR(1) method as Breveglieri's slides give it, with sets and maps and no regard for speed: the machines, the
//! canonical pilot, and the stack whose items point back one element each.

use crate::support::notation::Named;
use crate::support::run::End;
use bistack_automata::grammar::Body;
use bistack_automata::pattern::Pattern;
use std::collections::{BTreeMap, BTreeSet};

/// The head of the machine that is added above the entry.
const TOP: char = '^';

/// A state of a machine.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Node {
    head: char,
    is_initial: bool,
    /// The actions of the rules that end here.
    finals: BTreeSet<usize>,
    arcs: BTreeMap<char, usize>,
}

/// A node and one lookahead.
type Item = (usize, char);
type MacroState = BTreeSet<Item>;

/// The ways to break the ELR(1) condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Violation {
    ShiftReduce,
    ReduceReduce,
    Convergence,
}

pub struct SlidesPilot {
    nodes: Vec<Node>,
    initial: BTreeMap<char, usize>,
    /// For each node, the terminals that its language can begin with, and `None` if that holds the empty string.
    initials: Vec<BTreeSet<Option<char>>>,
    states: Vec<MacroState>,
    /// Whether two items become one on some transition, be their lookaheads the same or not.
    pub converges: bool,
    pub violations: BTreeSet<Violation>,
}

impl SlidesPilot {
    pub fn new(named: &Named) -> Self {
        let nodes = minimise(&machines(named));
        let initial = nodes.iter().zip(0..).filter(|(node, _)| node.is_initial).map(|(node, id)| (node.head, id));
        let (initial, initials) = (initial.collect(), vec![BTreeSet::new(); nodes.len()]);
        let mut pilot =
            SlidesPilot { nodes, initial, initials, states: Vec::new(), converges: false, violations: BTreeSet::new() };
        pilot.find_initials();
        pilot.states.push(pilot.closure(BTreeSet::from([(pilot.initial[&TOP], '$')])));
        let mut next = 0;
        while let Some(state) = pilot.states.get(next).cloned() {
            pilot.check_reductions(&state);
            for &symbol in &named.names {
                let moves: Vec<_> =
                    state.iter().filter_map(|&item| Some((item.0, pilot.shift(item, symbol)?))).collect();
                let base: MacroState = moves.iter().map(|step| step.1).collect();
                pilot.converges |= moves.iter().any(|a| moves.iter().any(|b| a.0 != b.0 && a.1.0 == b.1.0));
                pilot.violations.extend((base.len() < moves.len()).then_some(Violation::Convergence));
                let target = pilot.closure(base);
                if !target.is_empty() {
                    number(&mut pilot.states, target);
                }
            }
            next += 1;
        }
        pilot
    }

    /// The number of macro-states, with the one that accepts.
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// How the parse of `text` ends, and each reduction as its head, the start of its handle and the handle's length.
    pub fn parse(&self, text: &str) -> (End, Vec<(char, usize, usize)>) {
        // With each item, the index of the item in the element below that it came from.
        let mut stack: Vec<Vec<(Item, Option<usize>)>> =
            vec![self.states[0].iter().map(|&item| (item, None)).collect()];
        let (mut position, mut reductions) = (0, Vec::new());
        loop {
            let (current, top) = (text[position..].chars().next().unwrap_or('$'), stack.len() - 1);
            let reducible =
                stack[top].iter().find(|(item, _)| item.1 == current && !self.nodes[item.0].finals.is_empty());
            let mut symbol = current;
            if let Some(&(item, mut pointer)) = reducible {
                symbol = self.nodes[item.0].head;
                if symbol == TOP {
                    return (End::Accepted, reductions);
                }
                while let Some(index) = pointer {
                    stack.pop();
                    pointer = stack[stack.len() - 1][index].1;
                }
                reductions.push((symbol, stack.len() - 1, top + 1 - stack.len()));
            }
            let below = stack[stack.len() - 1].iter().zip(0..);
            let mut element: Vec<_> =
                below.filter_map(|(&(item, _), index)| Some((self.shift(item, symbol)?, Some(index)))).collect();
            if element.is_empty() {
                return (End::Unexpected(position), reductions);
            }
            let closure = self.closure(element.iter().map(|entry| entry.0).collect());
            element.extend(closure.into_iter().filter(|item| self.nodes[item.0].is_initial).map(|item| (item, None)));
            stack.push(element);
            position += usize::from(symbol == current);
        }
    }

    fn shift(&self, (node, lookahead): Item, symbol: char) -> Option<Item> {
        Some((*self.nodes[node].arcs.get(&symbol)?, lookahead))
    }

    fn closure(&self, mut items: MacroState) -> MacroState {
        let mut work: Vec<_> = items.iter().copied().collect();
        while let Some((node, lookahead)) = work.pop() {
            for (symbol, &next) in &self.nodes[node].arcs {
                if let Some(&called) = self.initial.get(symbol) {
                    let predicted = self.initials[next].iter().map(|first| (called, first.unwrap_or(lookahead)));
                    work.extend(predicted.filter(|&item| items.insert(item)));
                }
            }
        }
        items
    }

    fn find_initials(&mut self) {
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for (id, node) in self.nodes.iter().enumerate() {
                let mut found = BTreeSet::from_iter((!node.finals.is_empty()).then_some(None));
                for (&symbol, &next) in &node.arcs {
                    let own = self.initial.get(&symbol).map_or([Some(symbol)].into(), |&id| self.initials[id].clone());
                    found.extend(own.iter().filter(|first| first.is_some()));
                    found.extend(self.initials[next].iter().filter(|_| own.contains(&None)));
                }
                grew |= found != self.initials[id];
                self.initials[id] = found;
            }
        }
    }

    fn check_reductions(&mut self, state: &MacroState) {
        let mut reduced = BTreeSet::new();
        for &(node, lookahead) in state {
            for _ in &self.nodes[node].finals {
                if state.iter().any(|&item| self.shift(item, lookahead).is_some()) {
                    self.violations.insert(Violation::ShiftReduce);
                } else if !reduced.insert(lookahead) {
                    self.violations.insert(Violation::ReduceReduce);
                }
            }
        }
    }
}

/// The index of `value` in `list`, where it is added if it is new.
fn number<T: PartialEq>(list: &mut Vec<T>, value: T) -> usize {
    list.iter().position(|known| *known == value).unwrap_or_else(|| {
        list.push(value);
        list.len() - 1
    })
}

/// The patterns that are still to be matched, the next one last.
type Rest = Vec<Body>;

/// The machines by Antimirov's partial derivatives: a node is a set of actions, each with the rest of its body.
fn machines(named: &Named) -> Vec<Node> {
    let mut rests: Vec<(usize, Rest)> = Vec::new();
    let mut starts: BTreeMap<char, BTreeSet<usize>> = BTreeMap::new();
    starts.insert(TOP, [number(&mut rests, (0, vec![Pattern::Leaf(named.grammar.entries.clone())]))].into());
    for rule in &named.grammar.rules {
        let head = named.name(rule.head.symbol().expect("the grammar is context-free"));
        starts.entry(head).or_default().insert(number(&mut rests, (rule.action.index(), vec![rule.body.clone()])));
    }
    let mut subsets: Vec<_> = starts.into_iter().map(|(head, subset)| (head, true, subset)).collect();
    let mut nodes = Vec::new();
    while let Some((head, is_initial, subset)) = subsets.get(nodes.len()).cloned() {
        let mut node = Node { head, is_initial, ..Node::default() };
        let mut moves: BTreeMap<char, BTreeSet<usize>> = BTreeMap::new();
        let (mut work, mut seen): (Vec<_>, _) = (subset.iter().map(|&id| rests[id].clone()).collect(), Vec::new());
        while let Some((action, mut rest)) = work.pop() {
            if seen.len() > number(&mut seen, (action, rest.clone())) {
                continue;
            }
            match rest.pop() {
                None => _ = node.finals.insert(action),
                Some(Pattern::Leaf(symbols)) => {
                    let id = number(&mut rests, (action, rest));
                    symbols.iter().for_each(|&symbol| _ = moves.entry(named.name(symbol)).or_default().insert(id));
                }
                Some(other) => work.extend(unfold(other).into_iter().map(|way| (action, [rest.clone(), way].concat()))),
            }
        }
        node.arcs = moves.into_iter().map(|(symbol, to)| (symbol, number(&mut subsets, (head, false, to)))).collect();
        nodes.push(node);
    }
    nodes
}

/// The ways to begin on `pattern`.
fn unfold(pattern: Body) -> Vec<Rest> {
    match pattern {
        Pattern::Leaf(_) => vec![vec![pattern]],
        Pattern::Mark(_) => vec![Vec::new()],
        Pattern::Sequence(parts) => vec![parts.into_iter().rev().collect()],
        Pattern::Choice(branches) => branches.into_iter().map(|branch| vec![branch]).collect(),
        Pattern::Repeat(repeat) => {
            let mut ways = Vec::from_iter((repeat.min == 0).then(Vec::new));
            if repeat.max != Some(0) {
                let item = repeat.item;
                let later =
                    repeat.separator.map_or(item.clone(), |separator| Pattern::Sequence(vec![separator, item.clone()]));
                ways.push(vec![later.repeat(repeat.min.saturating_sub(1), repeat.max.map(|max| max - 1)), item]);
            }
            ways
        }
    }
}

/// Moore's algorithm. An initial node stays apart, so that no arc leads back to it.
fn minimise(nodes: &[Node]) -> Vec<Node> {
    let mut classes = vec![0; nodes.len()];
    loop {
        let mut merged = Vec::new();
        let renamed = |node: &Node| Node {
            arcs: node.arcs.iter().map(|(&symbol, &to)| (symbol, classes[to])).collect(),
            ..node.clone()
        };
        let finer: Vec<_> = nodes.iter().map(|node| number(&mut merged, renamed(node))).collect();
        if finer == classes {
            return merged;
        }
        classes = finer;
    }
}
