//! The rules as a flow chart, in which direct left recursion has become a loop.

use super::Refusal;
use crate::grammar::{Body, Grammar, SymbolSet};
use crate::pattern::Pattern;
use crate::util::{CollectVec, Graph, PushAll};
use crate::{RuleId, SymbolId};
use bistack_formats::chart::{ChartNode, ChartWriter};
use bistack_formats::table::Lists;

/// A node. Numbers are the indices of those that come next.
#[derive(Clone, Debug)]
pub(super) enum Node {
    Read(SymbolSet, usize),
    Call(SymbolId, usize),
    /// The ways, and whether they are to go on with a left recursion or not: the paper's `A#`.
    Choose(Vec<usize>, bool),
    /// A handle whose length varies begins, this many symbols back.
    Begin(usize, usize),
    Reduce(RuleId, usize),
    Return(SymbolId),
}

/// The flow chart of a grammar.
#[derive(Clone, Debug, Default)]
pub struct Network {
    pub(super) nodes: Vec<Node>,
    /// For each node, the alternative that it is a part of.
    pub(super) owners: Vec<Option<RuleId>>,
    /// For each nonterminal that an entry reaches, its first node.
    pub(super) starts: Vec<Option<usize>>,
    terminals: usize,
    owner: Option<RuleId>,
}

/// What follows `head` in `body`, if that begins with it.
fn after_head(body: &Body, head: SymbolId) -> Option<Body> {
    match body {
        Pattern::Leaf(set) => (*set == [head]).then_some(Pattern::EMPTY),
        Pattern::Sequence(parts) => {
            Some(Pattern::Sequence([&[after_head(parts.first()?, head)?], &parts[1..]].concat()))
        }
        Pattern::Choice(branches) => {
            branches.iter().map(|own| after_head(own, head)).collect_all().map(Pattern::Choice)
        }
        _ => None,
    }
}

impl Network {
    pub(super) fn new(grammar: &Grammar, has_routine: &dyn Fn(RuleId) -> bool) -> Result<Self, Refusal> {
        let mut network =
            Network { starts: vec![None; grammar.symbols], terminals: grammar.terminals, ..Network::default() };
        let mut rules = vec![Vec::new(); grammar.symbols];
        grammar
            .numbered_rules()
            .for_each(|(id, rule)| rules[rule.head.symbol().unwrap_or_default().index()].push((id, &rule.body)));
        let mut work = grammar.entries.iter().rev().copied().collect_vec();
        while let Some(head) = work.pop() {
            if !grammar.is_terminal(head) && network.starts[head.index()].is_none() {
                network.starts[head.index()] = Some(network.add_head(head, &rules[head.index()], has_routine));
                rules[head.index()].iter().rev().for_each(|(_, body)| body.for_each_leaf(&mut |set| work.extend(set)));
            }
        }
        network.left_recursion().map_or(Ok(network), |cycle| Err(Refusal::LeftRecursion(cycle)))
    }

    fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.owners.push(self.owner);
        self.nodes.len() - 1
    }

    fn add_head(&mut self, head: SymbolId, rules: &[(RuleId, &Body)], has_routine: &dyn Fn(RuleId) -> bool) -> usize {
        let tails = rules.iter().map(|(_, body)| after_head(body, head)).collect_vec();
        self.owner = None;
        let done = self.push(Node::Return(head));
        let end = if tails.iter().any(Option::is_some) { self.push(Node::Return(head)) } else { done };
        let (mut firsts, mut laters) = (Vec::new(), Vec::new());
        for (&(rule, body), tail) in rules.iter().zip(&tails) {
            self.owner = Some(rule);
            let last = if has_routine(rule) {
                self.push(Node::Reduce(rule, end))
            } else {
                self.push(Node::Choose(vec![end], false))
            };
            let mut first = self.add(tail.as_ref().unwrap_or(body), last);
            if has_routine(rule) && body.fixed_length().is_none() {
                first = self.push(Node::Begin(tail.is_some().into(), first));
            }
            if tail.is_some() { &mut laters } else { &mut firsts }.push(first);
        }
        if end != done {
            laters.push(done);
            self.nodes[end] = Node::Choose(laters, true);
        }
        self.owner = None;
        self.push(Node::Choose(firsts, false))
    }

    fn add(&mut self, pattern: &Body, next: usize) -> usize {
        let ways: Vec<_> = match pattern {
            Pattern::Mark(_) => return next,
            Pattern::Sequence(parts) => return parts.iter().rfold(next, |next, part| self.add(part, next)),
            Pattern::Choice(branches) => branches.iter().map(|branch| self.add(branch, next)).collect_vec(),
            Pattern::Leaf(set) => {
                let (terminals, rules) = set.split_at(set.partition_point(|symbol| symbol.index() < self.terminals));
                let read = (!terminals.is_empty()).then(|| Node::Read(terminals.to_vec(), next));
                read.into_iter()
                    .chain(rules.iter().map(|&rule| Node::Call(rule, next)))
                    .map(|node| self.push(node))
                    .collect_vec()
            }
            Pattern::Repeat(repeat) => {
                let mut after = next;
                for round in (0..repeat.rounds()).rev() {
                    let again =
                        (repeat.max.is_none() && after == next).then(|| self.push(Node::Choose(Vec::new(), false)));
                    let item = self.add(&repeat.item, again.unwrap_or(after));
                    let separator = repeat.separator.as_ref().filter(|_| round > 0 || again.is_some());
                    let separated = separator.map_or(item, |separator| self.add(separator, item));
                    again.into_iter().for_each(|again| self.nodes[again] = Node::Choose(vec![separated, next], false));
                    after = if round > 0 { separated } else { item };
                    if round >= repeat.min {
                        after = self.push(Node::Choose(vec![after, next], false));
                    }
                }
                return after;
            }
        };
        if let [only] = *ways { only } else { self.push(Node::Choose(ways, false)) }
    }

    /// The nodes that `node` leads to without reading, where a call is passed if its rule `can_be_empty`.
    fn silently_after(&self, node: usize, can_be_empty: &[bool]) -> Vec<usize> {
        match &self.nodes[node] {
            Node::Choose(ways, _) => ways.clone(),
            Node::Begin(_, next) | Node::Reduce(_, next) => vec![*next],
            Node::Call(rule, next) if can_be_empty[rule.index()] => vec![*next],
            _ => Vec::new(),
        }
    }

    fn left_recursion(&self) -> Option<Vec<RuleId>> {
        let (mut can_be_empty, mut has_grown) = (vec![false; self.starts.len()], true);
        let reached = loop {
            let arcs = (0..self.nodes.len()).flat_map(|from| {
                self.silently_after(from, &can_be_empty).into_iter().map(move |to| (from as u32, to as u32))
            });
            let reached =
                Graph::new(self.nodes.len(), &arcs.collect_vec()).reach(self.starts.iter().flatten().copied());
            if !std::mem::take(&mut has_grown) {
                break reached;
            }
            for (node, _) in self.nodes.iter().zip(&reached).filter(|(_, is_reached)| **is_reached) {
                has_grown |=
                    matches!(node, Node::Return(head) if !std::mem::replace(&mut can_be_empty[head.index()], true));
            }
        };
        // A rule's nodes lie between its first return and its start.
        let (mut calls, mut head) = (vec![Vec::new(); self.starts.len()], 0);
        for (index, node) in self.nodes.iter().enumerate() {
            match *node {
                Node::Return(own) => head = own.index(),
                Node::Call(called, _) if reached[index] => {
                    calls[head].push_all(self.owners[index].map(|rule| (called.index(), rule)))
                }
                _ => {}
            }
        }
        let arcs = calls
            .iter()
            .zip(0..)
            .flat_map(|(calls, from)| calls.iter().map(move |call| (from, call.0 as u32)))
            .collect_vec();
        let mut members = Vec::new();
        Graph::new(calls.len(), &arcs).cycles(|cycle| members = cycle.to_vec());
        let (mut path, mut at) = (Vec::<(usize, RuleId)>::new(), *members.iter().min()? as usize);
        while path.iter().all(|step| step.0 != at) {
            let &(next, rule) = calls[at].iter().find(|call| members.contains(&(call.0 as u32)))?;
            path.push((std::mem::replace(&mut at, next), rule));
        }
        Some(path.into_iter().skip_while(|step| step.0 != at).map(|step| step.1).collect_vec())
    }

    /// The bytes of the chart, by which the run time explains errors.
    pub fn encode(&self, grammar: &Grammar) -> Vec<u8> {
        let (mut nodes, mut lists) = (Vec::new(), Lists::default());
        for node in &self.nodes {
            nodes.push_all(
                match node {
                    Node::Read(set, next) => {
                        ChartNode::Read(lists.add(&crate::shape::ranges(set).flatten().collect_vec()), *next)
                    }
                    Node::Call(rule, next) => ChartNode::Call(*rule, *next),
                    Node::Choose(ways, _) => ChartNode::Choose(lists.add(ways)),
                    Node::Begin(_, next) | Node::Reduce(_, next) => ChartNode::Choose(lists.add(&[*next])),
                    Node::Return(_) => ChartNode::Return,
                }
                .cells(),
            );
        }
        let (starts, entries) = (
            self.starts.iter().map(|start| start.unwrap_or(0)).collect_vec(),
            grammar.entries.iter().map(|own| own.index()).collect_vec(),
        );
        ChartWriter { terminals: grammar.terminals, nodes, starts, entries, lists: lists.into_cells() }.to_bytes()
    }
}
