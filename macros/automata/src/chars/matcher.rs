//! Tries one pattern on a few short texts, which is not worth a DFA.

use super::{CharSet, Text};
use crate::nfa::{Nfa, Node, NodeId};
use crate::util::Set;

/// A pattern of more nodes than this is taken to match nothing.
const MAX_SIZE: usize = 100_000;

/// The NFA of a pattern. It passes over lookaheads, and takes a lazy repetition as any other.
pub struct Matcher<'t> {
    nfa: Nfa<&'t CharSet>,
    start: Option<NodeId>,
}

impl<'t> Matcher<'t> {
    /// The matcher of `text`.
    pub fn new(text: &'t Text) -> Self {
        let mut nfa = Nfa::default();
        let end = nfa.push(Node::End(0));
        let start = (text.size(&|_| 1) <= MAX_SIZE).then(|| nfa.add_plain(text, end));
        Matcher { nfa, start }
    }

    /// The length of the longest start of `units` that matches.
    pub fn longest(&self, units: &[u32]) -> Option<usize> {
        let mut longest = None;
        let mut seen = Set::default();
        let mut work = vec![(self.start?, 0)];
        while let Some((node, at)) = work.pop() {
            if !seen.insert((node, at)) {
                continue;
            }
            match self.nfa[node] {
                Node::Read(set, next) if units.get(at).is_some_and(|&unit| set.contains(unit)) => {
                    work.push((next, at + 1))
                }
                Node::Read(..) => {}
                Node::Fork(first, second) => work.extend([(first, at), (second, at)]),
                Node::Mark(_, next) => work.push((next, at)),
                Node::End(_) => longest = longest.max(Some(at)),
            }
        }
        longest
    }

    /// Whether all of `units` match.
    pub fn matches(&self, units: &[u32]) -> bool {
        self.longest(units) == Some(units.len())
    }
}
