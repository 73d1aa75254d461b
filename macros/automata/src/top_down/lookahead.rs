//! Characteristic string sets: for each way of a choice, strings that are just long enough to tell it from the others.

use super::Refusal;
use super::network::{Network, Node};
use crate::SymbolId;
use crate::grammar::{Grammar, SymbolSet};
use crate::util::{Arrange, CollectVec, Interner, PushAll, Set, SortedMap, SortedSet};

/// How many stacks the choices of one grammar may look at.
const STACKS: usize = 600_000;

/// Nodes at which open rules go on, the outermost first. Who called that one is not known.
type Stack = Vec<usize>;
/// Stacks, each with the index of the way that led to it.
type Threads = SortedSet<(usize, Stack)>;

/// Strings that have one of a set at each place, and the index of the way that they stand for.
pub type Characteristic = (Vec<SymbolSet>, usize);

pub struct Lookahead<'l> {
    network: &'l Network,
    /// For each nonterminal, the nodes after its calls, and whether it is an entry.
    callers: Vec<(Vec<usize>, bool)>,
    k: usize,
    room: usize,
}

impl<'l> Lookahead<'l> {
    pub fn new(grammar: &Grammar, network: &'l Network, k: usize) -> Self {
        let mut callers = vec![(Vec::new(), false); grammar.symbols];
        grammar.entries.iter().for_each(|entry| callers[entry.index()].1 = true);
        for node in &network.nodes {
            if let Node::Call(rule, next) = node {
                callers[rule.index()].0.push(*next);
            }
        }
        Lookahead { network, callers, k, room: STACKS }
    }

    /// The strings that separate `ways`, in the order of those.
    pub fn separate(&mut self, ways: &[usize]) -> Result<Vec<Characteristic>, Refusal> {
        let owner = |way: usize| self.network.owners[ways[way]];
        let mut work =
            vec![(Vec::new(), ways.iter().enumerate().map(|(way, &node)| (way, vec![node])).collect::<Threads>())];
        let mut strings = Vec::new();
        while let Some((prefix, threads)) = work.pop() {
            let next = Self::next(self.network, &self.callers, threads, &mut self.room);
            for (tokens, threads) in
                next.ok_or_else(|| Refusal::TooLarge((0..ways.len()).find_map(owner).unwrap_or_default()))?
            {
                let (ends, string) = (tokens.contains(&SymbolId::EOI), [&prefix[..], &[tokens]].concat());
                match threads.first().zip(threads.last()).map(|(first, last)| [first.0, last.0]) {
                    Some([first, last]) if first == last => strings.push((string, first)),
                    Some(rivals) if ends || string.len() >= self.k => {
                        return Err(Refusal::Undecided {
                            ways: rivals.map(owner),
                            shared: string.iter().map(|set| set[0]).collect_vec(),
                        });
                    }
                    _ => work.push((string, threads)),
                }
            }
        }
        strings.arrange_by(|string| string.1);
        Ok(strings)
    }

    /// The tokens that `threads` can read, in sets that lead to the same threads. `None` if there is no room left.
    fn next(
        network: &Network,
        callers: &[(Vec<usize>, bool)],
        threads: Threads,
        room: &mut usize,
    ) -> Option<Vec<(SymbolSet, Threads)>> {
        let (mut work, mut seen, mut moves) =
            (Vec::from_iter(threads), Set::default(), SortedMap::<_, Vec<_>>::default());
        while let Some((way, mut stack)) = work.pop() {
            if !seen.insert((way, stack.clone())) {
                continue;
            }
            *room = room.checked_sub(1)?;
            let top = stack.pop()?;
            let then = |nodes: &[usize]| (way, [&stack[..], nodes].concat());
            match &network.nodes[top] {
                Node::Read(tokens, next) => {
                    *room = room.checked_sub(tokens.len() / 4)?;
                    tokens.iter().for_each(|&token| moves.at(token).push(then(&[*next])));
                }
                Node::Call(rule, next) => work.push(then(&[*next, network.starts[rule.index()]?])),
                Node::Choose(ways, _) => work.push_all(ways.iter().map(|&next| then(&[next]))),
                Node::Begin(_, next) | Node::Reduce(_, next) => work.push(then(&[*next])),
                Node::Return(_) if !stack.is_empty() => work.push(then(&[])),
                Node::Return(rule) => {
                    work.push_all(callers[rule.index()].0.iter().map(|&next| then(&[next])));
                    if callers[rule.index()].1 {
                        moves.at(SymbolId::EOI).push(then(&[]));
                    }
                }
            }
        }
        let (mut distinct, mut sets) = (Interner::default(), Vec::<SymbolSet>::new());
        for (token, threads) in moves {
            let index = distinct.intern(Threads::from(threads));
            sets.resize(sets.len().max(index + 1), Vec::new());
            sets[index].push(token);
        }
        Some(sets.into_iter().zip(distinct.values().iter().cloned()).collect_vec())
    }
}
