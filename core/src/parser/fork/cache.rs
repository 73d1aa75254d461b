//! A cache of how earlier forks have ended.
//!
//! A text has the same few forks again and again. The resolver's log depends only on the tokens, and on the answers to its
//! [questions](super::questions) about the real stack. So these are kept in a tree: each node has the next question, and a child
//! for each answer that has come. That is a lookahead automaton, compiled as it is needed.

use super::index::{Index, Key};
use super::questions::{Anchors, Question, Record};
use super::{Base, Move};
use alloc::vec::Vec;
use bistack_formats::ids::SymbolId;

/// How many nodes and moves it keeps.
const ROOM: usize = 100_000;

#[derive(Clone, Copy, Debug)]
enum Node {
    /// With its first answer, and the node for that.
    Asks(Question, u32, u32),
    /// The fork closes, with this range of [`Cache::logs`].
    Closes(u32, u32),
}

/// What the cache knows of the open fork.
pub enum Lookup<'l> {
    /// It goes on to the next token.
    Open,
    /// It closes with this log.
    Closed(&'l [Move]),
    Unknown,
}

#[derive(Clone, Debug, Default)]
pub struct Cache {
    /// The root is the first.
    nodes: Vec<Node>,
    /// For a node and any other answer than its first, the child.
    children: Index,
    logs: Vec<Move>,
    /// Where the open fork is in the tree, and its frames.
    node: usize,
    anchors: Anchors,
}

fn key(node: usize, answer: u32) -> Key {
    [node as u32, answer, 0, 0]
}

impl Cache {
    /// Begins to look up a fork on top of `base`.
    #[inline]
    pub fn open(&mut self, base: &dyn Base) {
        self.node = 0;
        self.anchors = Anchors::new(base.top());
    }

    /// Goes on with the next `token` of the fork, until another is needed. It must not be called after [`Lookup::Unknown`].
    pub fn feed(&mut self, base: &dyn Base, token: SymbolId) -> Lookup<'_> {
        let mut token = Some(token.index() as u32);
        loop {
            let (question, first_answer, first_child) = match self.nodes.get(self.node) {
                Some(&Node::Asks(question, answer, child)) => (question, answer, child),
                Some(&Node::Closes(start, end)) => return Lookup::Closed(&self.logs[start as usize..end as usize]),
                None => return Lookup::Unknown,
            };
            let answer = match question {
                Question::Token if token.is_none() => return Lookup::Open,
                Question::Token => token.take(),
                _ => self.anchors.answer(base, question),
            };

            let child = match answer {
                Some(answer) if answer == first_answer => Some(first_child as usize),
                Some(answer) => self.children.get(key(self.node, answer)),
                None => None,
            };
            let Some(child) = child else { return Lookup::Unknown };
            self.node = child;
        }
    }

    /// Whether it takes another fork.
    pub fn has_room(&self) -> bool {
        self.nodes.len() + self.logs.len() < ROOM
    }

    /// Notes that a fork with the answers of `record` closes with `log`.
    pub fn insert(&mut self, record: &Record, log: &[Move]) {
        let mut node = 0;
        for &(question, answer) in &record.answers {
            let fresh = self.nodes.len();
            node = match self.nodes.get(node) {
                None => {
                    self.nodes.push(Node::Asks(question, answer, fresh as u32 + 1));
                    fresh + 1
                }
                Some(&Node::Asks(asked, first, child)) if asked == question && first == answer => child as usize,
                Some(&Node::Asks(asked, ..)) if asked == question => {
                    self.children.get_or_insert(key(node, answer), fresh).unwrap_or(fresh)
                }
                // What the resolver remembers of deep frames can change the order of its questions.
                Some(_) => return,
            };
        }

        if node == self.nodes.len() {
            let start = self.logs.len() as u32;
            self.logs.extend_from_slice(log);
            self.nodes.push(Node::Closes(start, self.logs.len() as u32));
        }
    }
}
