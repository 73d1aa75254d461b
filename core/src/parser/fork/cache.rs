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

/// Where a fork is in the tree, and its frames.
#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    node: usize,
    anchors: Anchors,
}

#[derive(Clone, Debug, Default)]
pub struct Cache {
    /// The root is the first.
    nodes: Vec<Node>,
    /// For a node and any other answer than its first, the child.
    children: Index,
    logs: Vec<Move>,
}

fn key(node: usize, answer: u32) -> Key {
    [node as u32, answer, 0, 0]
}

impl Cursor {
    /// That of a fork which opens on the frame `top`.
    pub fn new(top: usize) -> Self {
        Cursor { node: 0, anchors: Anchors::new(top) }
    }
}

impl Cache {
    /// Takes `cursor` past the next `token` of its fork, until another is needed. After [`Lookup::Unknown`] it is of no use.
    pub fn feed(&self, cursor: &mut Cursor, base: &dyn Base, token: SymbolId) -> Lookup<'_> {
        let mut token = Some(token.index() as u32);
        loop {
            let (question, first_answer, first_child) = match self.nodes.get(cursor.node) {
                Some(&Node::Asks(question, answer, child)) => (question, answer, child),
                Some(&Node::Closes(start, end)) => return Lookup::Closed(&self.logs[start as usize..end as usize]),
                None => return Lookup::Unknown,
            };
            let answer = match question {
                Question::Token if token.is_none() => return Lookup::Open,
                Question::Token => token.take(),
                _ => cursor.anchors.answer(base, question),
            };

            let child = match answer {
                Some(answer) if answer == first_answer => Some(first_child as usize),
                Some(answer) => self.children.get(key(cursor.node, answer)),
                None => None,
            };
            let Some(child) = child else { return Lookup::Unknown };
            cursor.node = child;
        }
    }

    /// Forgets all if it has grown too large. No fork may be open.
    pub fn make_room(&mut self) {
        if self.nodes.len() + self.logs.len() > ROOM {
            *self = Cache::default();
        }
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
