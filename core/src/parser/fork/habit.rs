//! What earlier glances have seen.
//!
//! A text has the same few forks again and again. Where a glance has looked only at the top few states, the same states and
//! tokens must end the same way, so its log is kept and used again. That is a lookahead, compiled as it is needed.

use super::glance::{Glance, Sight};
use super::graph::View;
use super::{Floor, Move};
use crate::symbol::Symbol;
use alloc::vec::Vec;
use bistack_formats::ids::{StateId, SymbolId};
use core::cell::Cell;

/// How many states from the top a habit goes by.
const STATES: usize = 3;
/// The most tokens that it goes by.
const TOKENS: usize = 6;
const MOST_NODES: usize = 2_048;

/// A node of the tree of habits. The way to it is the states, from the top down, and then the tokens.
#[derive(Clone, Debug, Default)]
struct Node {
    /// The number of a state or a token, and the node after it. They ascend.
    ways: Vec<(usize, usize)>,
    /// If the fork ends here, its log. Otherwise it is empty.
    log: Vec<Move>,
}

/// A glance that is spared where it would repeat itself.
#[derive(Clone, Debug, Default)]
pub struct Habits {
    glance: Glance,
    /// The root is the first.
    nodes: Vec<Node>,
    /// Where the open fork is among them, as long as it can have a habit.
    node: Option<usize>,
    /// Whether the glance has had to be opened for this fork.
    is_glancing: bool,
}

/// A stack that notes whether anything is asked of it which a habit does not go by.
struct Watched<'w> {
    floor: &'w dyn Floor,
    has_shown_more: Cell<bool>,
}

impl Floor for Watched<'_> {
    fn top(&self) -> usize {
        self.floor.top()
    }

    fn state(&self, frame: usize) -> StateId {
        self.has_shown_more.set(self.has_shown_more.get() || frame + STATES <= self.top());
        self.floor.state(frame)
    }

    fn symbol(&self, frame: usize) -> Symbol {
        self.has_shown_more.set(true);
        self.floor.symbol(frame)
    }

    fn slot(&self, frame: usize, slot: usize) -> usize {
        self.has_shown_more.set(true);
        self.floor.slot(frame, slot)
    }
}

impl Habits {
    /// Opens a fork on the real stack. The table must hand nothing back.
    pub fn open(&mut self, view: &View) {
        if self.nodes.is_empty() {
            self.nodes.push(Node::default());
        }
        self.is_glancing = false;

        self.node = Some(0);
        for below in 0..STATES {
            let state = view.floor.state(view.floor.top().saturating_sub(below)).index();
            self.node = self.next(state).or_else(|| self.add(state));
        }
    }

    /// Takes the last of `tokens`, which are all of this fork. If one reading is left, it writes that one's `log`.
    pub fn feed(&mut self, view: &View, tokens: &[Symbol], log: &mut Vec<Move>) -> Sight {
        let [earlier @ .., token] = tokens else { return Sight::Several };
        if !self.is_glancing {
            if let Some(next) = self.next(token.id.index()) {
                self.node = Some(next);
                log.extend_from_slice(&self.nodes[next].log);
                return if log.is_empty() { Sight::Several } else { Sight::One };
            }
            self.is_glancing = true;
            self.glance.open(view);
            earlier.iter().for_each(|token| _ = self.glance.feed(view, token.id));
        }
        self.learn(view, token.id, tokens.len() <= TOKENS, log)
    }

    fn learn(&mut self, view: &View, token: SymbolId, is_near: bool, log: &mut Vec<Move>) -> Sight {
        let watched = Watched { floor: view.floor, has_shown_more: Cell::new(false) };
        let sight = self.glance.feed(&View { floor: &watched, ..*view }, token);
        let is_habit = is_near && sight != Sight::Unclear && !watched.has_shown_more.get();
        self.node = if is_habit { self.add(token.index()) } else { None };

        if sight == Sight::One {
            self.glance.write_log(view, log);
            if let Some(node) = self.node {
                self.nodes[node].log.clone_from(log);
            }
        }
        sight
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
