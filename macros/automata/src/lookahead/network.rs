//! All rules, and the patterns of all decisions, as one NFA. A node that reads a nonterminal calls its rules.

use super::Decision;
use crate::SymbolId;
use crate::grammar::{Grammar, LookaheadId, SymbolSet};
use crate::nfa::{Nfa, Node, NodeId};
use crate::pattern::Mark;
use crate::util::{BitMatrix, BitSet, CollectVec, Graph, PushAll};

/// The number at the end of a decision's pattern. A rule has that of its head.
pub const MATCHED: usize = usize::MAX;

pub struct Network<'g> {
    pub grammar: &'g Grammar,
    pub decisions: &'g [Decision],
    pub nfa: Nfa<&'g SymbolSet>,
    /// For each symbol, the starts of its rules.
    pub starts: Vec<Vec<NodeId>>,
    /// For each symbol, the nodes that follow its uses in rules.
    pub returns: Vec<Vec<NodeId>>,
    /// By `LookaheadId`.
    pub marks: Vec<MarkUse>,
    /// For each node: the tokens that it can read first in its rule, and then those that can be next in any sentence.
    next_tokens: BitMatrix,
    can_end: Vec<bool>,
    surely_ends: Vec<bool>,
}

#[derive(Clone, Default)]
pub struct MarkUse {
    /// The index of its decision and that of its branch, unless it is a lookahead of one token.
    pub branch: Option<(usize, usize)>,
    /// The start of that branch's pattern, or of one that reads the token.
    pub pattern: Option<NodeId>,
    /// The nodes that follow it in rules.
    pub followers: Vec<NodeId>,
}

impl<'g> Network<'g> {
    pub fn new(grammar: &'g Grammar, decisions: &'g [Decision]) -> Self {
        let mut nfa = Nfa::default();
        let (mut starts, mut returns) = (vec![Vec::new(); grammar.symbols], vec![Vec::new(); grammar.symbols]);
        for rule in &grammar.rules {
            if let Some(head) = rule.head.symbol() {
                let end = nfa.push(Node::End(head.index()));
                starts[head.index()].push(nfa.add_plain(&rule.body, end));
            }
        }
        let mut marks = vec![MarkUse::default(); grammar.lookaheads.len()];
        for node in &nfa.nodes {
            match *node {
                Node::Read(set, next) => {
                    nonterminals(grammar, set).iter().for_each(|rule| returns[rule.index()].push(next))
                }
                Node::Mark(Mark::Lookahead(mark), next) => marks[mark.index()].followers.push(next),
                _ => {}
            }
        }

        let matched = nfa.push(Node::End(MATCHED));
        for (index, decision) in decisions.iter().enumerate() {
            for (place, branch) in decision.branches.iter().enumerate() {
                let mark = &mut marks[branch.mark.index()];
                mark.branch = Some((index, place));
                mark.pattern = branch.pattern.as_ref().map(|pattern| nfa.add_plain(pattern, matched));
            }
        }
        for (mark, allowed) in marks.iter_mut().zip(&grammar.lookaheads) {
            if mark.branch.is_none() {
                mark.pattern = Some(nfa.push(Node::Read(allowed, matched)));
            }
        }

        let next_tokens = BitMatrix::new(2 * nfa.nodes.len(), grammar.terminals);
        let (can_end, surely_ends) = Default::default();
        let mut network =
            Network { grammar, decisions, nfa, starts, returns, marks, next_tokens, can_end, surely_ends };
        network.can_end = network.ends(&|_| true);
        network.surely_ends = network.ends(&|mark| !network.is_written(mark));
        network.find_next_tokens();
        network
    }

    /// The tokens that can be next at `node`, in its rule or after it. Lookaheads are not asked.
    pub fn next_tokens(&self, node: NodeId) -> BitSet {
        self.next_tokens.row(self.nfa.nodes.len() + node.index())
    }

    /// The tokens that can be read first from `node`, before its rule or its pattern ends.
    pub fn first_tokens(&self, node: NodeId) -> BitSet {
        self.next_tokens.row(node.index())
    }

    /// Whether its rule or its pattern can end from `node` without reading.
    pub fn can_end(&self, node: NodeId) -> bool {
        self.can_end[node.index()]
    }

    fn is_nullable(&self, symbol: SymbolId) -> bool {
        self.starts[symbol.index()].iter().any(|&start| self.can_end(start))
    }

    /// Whether it can end from `node` without reading, and with no lookahead on the way that the user wrote.
    pub fn surely_ends(&self, node: NodeId) -> bool {
        self.surely_ends[node.index()]
    }

    /// Whether `mark` is a lookahead that the user wrote, and not the start of a committed way.
    pub fn is_written(&self, mark: LookaheadId) -> bool {
        self.marks[mark.index()].branch.is_none_or(|(index, _)| self.decisions[index].is_written)
    }

    /// For each node, whether an end can be reached without reading, past the marks that `pass`.
    fn ends(&self, pass: &dyn Fn(LookaheadId) -> bool) -> Vec<bool> {
        let mut ends = vec![false; self.nfa.nodes.len()];
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for index in 0..ends.len() {
                let is_empty = |rule: &SymbolId| self.starts[rule.index()].iter().any(|start| ends[start.index()]);
                let can_end = match self.nfa.nodes[index] {
                    _ if ends[index] => continue,
                    Node::End(_) => true,
                    Node::Mark(Mark::Lookahead(mark), _) if !pass(mark) => false,
                    Node::Mark(_, next) => ends[next.index()],
                    Node::Fork(first, second) => ends[first.index()] || ends[second.index()],
                    Node::Read(set, next) => ends[next.index()] && nonterminals(self.grammar, set).iter().any(is_empty),
                };
                ends[index] = can_end;
                has_grown |= can_end;
            }
        }
        ends
    }

    fn find_next_tokens(&mut self) {
        let (count, terminals) = (self.nfa.nodes.len(), self.grammar.terminals);
        let inside = |node: NodeId| node.index() as u32;
        let anywhere = |node: NodeId| (count + node.index()) as u32;
        let mut includes = Vec::new();
        for index in 0..count {
            let node = NodeId::new(index);
            includes.push((anywhere(node), inside(node)));
            let mut passes_to = Vec::new();
            match self.nfa[node] {
                Node::End(MATCHED) => {}
                Node::End(head) => {
                    includes.push_all(self.returns[head].iter().map(|&next| (anywhere(node), anywhere(next))));
                    if self.grammar.entries.contains(&SymbolId::new(head)) {
                        self.next_tokens.add(count + index, &BitSet::of(terminals, [SymbolId::EOI.index()]));
                    }
                }
                Node::Mark(_, next) => passes_to.push(next),
                Node::Fork(first, second) => passes_to.extend([first, second]),
                Node::Read(set, next) => {
                    let rules = nonterminals(self.grammar, set);
                    let tokens = set[..set.len() - rules.len()].iter().map(|token| token.index());
                    self.next_tokens.add(index, &BitSet::of(terminals, tokens));
                    let starts = rules.iter().flat_map(|rule| &self.starts[rule.index()]).collect_vec();
                    includes.push_all(starts.into_iter().map(|&start| (inside(node), inside(start))));
                    passes_to.push_all(rules.iter().any(|&rule| self.is_nullable(rule)).then_some(next));
                }
            }
            for next in passes_to {
                includes.extend([(inside(node), inside(next)), (anywhere(node), anywhere(next))]);
            }
        }
        let includes = Graph::new(2 * count, &includes);
        includes.gather(&mut self.next_tokens);

        // A prefix can end before any token. If a lookahead there fails, the parser goes back to an earlier end, which a
        // committed part before the lookahead must not offer. So that part has to decide on each token that it allows.
        for index in 0..count {
            if let Node::Mark(Mark::Lookahead(mark), next) = self.nfa.nodes[index]
                && self.is_written(mark)
                && self.next_tokens(next).contains(SymbolId::EOI.index())
                && self.can_end(next)
            {
                let allowed = self.grammar.lookaheads[mark.index()].iter().map(|token| token.index());
                self.next_tokens.add(index, &BitSet::of(terminals, allowed));
            }
        }
        includes.gather(&mut self.next_tokens);
    }
}

/// The last part of `set`.
pub fn nonterminals<'s>(grammar: &Grammar, set: &'s [SymbolId]) -> &'s [SymbolId] {
    &set[set.partition_point(|&symbol| grammar.is_terminal(symbol))..]
}
