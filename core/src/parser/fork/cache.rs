//! A cache of how earlier forks have ended.
//!
//! A text has the same few forks again and again. Where plain stacks have looked only at the top few states, the same states and
//! tokens must end the same way, so its log is kept and used again. That is a lookahead, compiled as it is needed.

use super::graph::View;
use super::plain::{PlainStacks, Survivors};
use super::{Base, Move};
use crate::symbol::Symbol;
use alloc::vec::Vec;
use bistack_formats::ids::{StateId, SymbolId};
use core::cell::Cell;

/// How many states from the top the cache goes by.
const STATES: usize = 3;
/// The most tokens that it goes by.
const TOKENS: usize = 6;
const MOST_NODES: usize = 2_048;

/// A node of the tree of cached forks. The way to it is the states, from the top down, and then the tokens.
#[derive(Clone, Debug, Default)]
struct Node {
    /// The number of a state or a token, and the node after it. They ascend.
    ways: Vec<(usize, usize)>,
    /// If the fork ends here, its log. Otherwise it is empty.
    log: Vec<Move>,
}

/// Plain stacks, which are spared the forks that they have followed before.
#[derive(Clone, Debug, Default)]
pub struct Cache {
    stacks: PlainStacks,
    /// The root is the first.
    nodes: Vec<Node>,
    /// Where the open fork is among them, as long as it can be cached.
    node: Option<usize>,
    /// Whether the stacks have had to be opened for this fork.
    is_following: bool,
}

/// A stack that notes whether anything is asked of it which the cache does not go by.
struct Watched<'w> {
    base: &'w dyn Base,
    has_shown_more: Cell<bool>,
}

impl Base for Watched<'_> {
    fn top(&self) -> usize {
        self.base.top()
    }

    fn state(&self, frame: usize) -> StateId {
        self.has_shown_more.set(self.has_shown_more.get() || frame + STATES <= self.top());
        self.base.state(frame)
    }

    fn symbol(&self, frame: usize) -> Symbol {
        self.has_shown_more.set(true);
        self.base.symbol(frame)
    }

    fn slot(&self, frame: usize, slot: usize) -> usize {
        self.has_shown_more.set(true);
        self.base.slot(frame, slot)
    }
}

impl Cache {
    /// Opens a fork on the real stack. The table must hand nothing back.
    pub fn open(&mut self, view: &View) {
        if self.nodes.is_empty() {
            self.nodes.push(Node::default());
        }
        self.is_following = false;

        self.node = Some(0);
        for below in 0..STATES {
            let state = view.base.state(view.base.top().saturating_sub(below)).index();
            self.node = self.next(state).or_else(|| self.add(state));
        }
    }

    /// Takes the last of `tokens`, which are all of this fork. If one reading is left, it writes that one's `log`.
    pub fn feed(&mut self, view: &View, tokens: &[Symbol], log: &mut Vec<Move>) -> Survivors {
        let [earlier @ .., token] = tokens else { return Survivors::Several };
        if !self.is_following {
            if let Some(next) = self.next(token.id.index()) {
                self.node = Some(next);
                log.extend_from_slice(&self.nodes[next].log);
                return if log.is_empty() { Survivors::Several } else { Survivors::One };
            }
            self.is_following = true;
            self.stacks.open(view);
            earlier.iter().for_each(|token| _ = self.stacks.feed(view, token.id));
        }
        self.learn(view, token.id, tokens.len() <= TOKENS, log)
    }

    fn learn(&mut self, view: &View, token: SymbolId, is_near: bool, log: &mut Vec<Move>) -> Survivors {
        let watched = Watched { base: view.base, has_shown_more: Cell::new(false) };
        let survivors = self.stacks.feed(&View { base: &watched, ..*view }, token);
        let can_cache = is_near && survivors != Survivors::Unclear && !watched.has_shown_more.get();
        self.node = if can_cache { self.add(token.index()) } else { None };

        if survivors == Survivors::One {
            self.stacks.write_log(view, log);
            if let Some(node) = self.node {
                self.nodes[node].log.clone_from(log);
            }
        }
        survivors
    }

    fn next(&self, key: usize) -> Option<usize> {
        let ways = &self.nodes[self.node?].ways;
        ways.binary_search_by_key(&key, |way| way.0).ok().map(|place| ways[place].1)
    }

    /// Adds a node after the present one, if there is room.
    fn add(&mut self, key: usize) -> Option<usize> {
        let added = Some(self.nodes.len()).filter(|&count| count < MOST_NODES)?;
        let ways = &mut self.nodes[self.node?].ways;
        ways.insert(ways.partition_point(|way| way.0 < key), (key, added));
        self.nodes.push(Node::default());
        Some(added)
    }
}
