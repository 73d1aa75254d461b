//! The NFA of one pattern that has lookaheads or nests.

use super::brackets::{Piece, Pieces, cut_bodies, pieces};
use super::{Parts, Reason, SIZE_LIMIT};
use crate::chars::{CharSet, Text};
use crate::grammar::LookaheadId;
use crate::nfa::{Nfa, Node, NodeId};
use crate::pattern::Mark;
use crate::util::{CollectVec, Interner, Map, Set};

/// The end of each lookahead.
pub const MATCHED: NodeId = NodeId::new(0);
/// A node that reads no character.
const NOWHERE: NodeId = NodeId::new(1);
/// The end of each body.
const CLOSED: NodeId = NodeId::new(2);

/// The label of the end of the pattern.
pub const FINISH: usize = 0;
/// That of the end of a body.
pub const CLOSE: usize = 1;
/// That of the end of the first opener. The others follow.
pub const FIRST_CALL: usize = 2;

pub struct Network {
    /// It reads the `sets` with these numbers.
    pub nfa: Nfa<usize>,
    pub sets: Interner<CharSet>,
    pub start: NodeId,
    /// Where each lookahead starts, and whether it has to match or to fail.
    pub lookaheads: Map<LookaheadId, (NodeId, bool)>,
    /// For each opener, the start of its body and the node after that.
    pub calls: Vec<(NodeId, NodeId)>,
}

/// Where a pattern is added.
#[derive(Clone, Default)]
struct Context {
    /// The definitions that have been written out around it, since the last opener.
    inside: Vec<usize>,
    /// Whether it is a lookahead for an opener.
    finds_opener: bool,
}

/// A pattern that is still to be added in front of `next`. The node `entry` is to lead to it.
struct Pending {
    pattern: Pieces,
    entry: NodeId,
    next: NodeId,
    context: Context,
}

struct Builder<'b> {
    parts: &'b Parts,
    brackets_look_ahead: bool,
    sets: Interner<CharSet>,
    definitions: Map<usize, Pieces>,
    bodies: Vec<Pieces>,
    body_starts: Map<usize, NodeId>,
    /// The start of a definition, in front of a node. A use at the very end of the definition is thus a loop.
    uses: Map<(usize, NodeId, bool), NodeId>,
    lookaheads: Map<LookaheadId, (NodeId, bool)>,
    calls: Vec<(NodeId, NodeId)>,
    /// Each mark that is to ask for a character that can begin the body at a node.
    peeks: Vec<(LookaheadId, NodeId)>,
    pending: Vec<Pending>,
    has_bare_recursion: bool,
}

impl Network {
    /// If the `brackets_look_ahead`, an opener counts only before a character that can begin its body.
    pub fn new(text: &Text, parts: &Parts, bytes: bool, brackets_look_ahead: bool) -> Result<Self, Reason> {
        let (sets, definitions, bodies, body_starts, uses, lookaheads, calls, peeks, pending) = Default::default();
        let mut builder = Builder {
            parts,
            brackets_look_ahead,
            sets,
            definitions,
            bodies,
            body_starts,
            uses,
            lookaheads,
            calls,
            peeks,
            pending,
            has_bare_recursion: false,
        };
        builder.sets.intern(CharSet::any(bytes));
        let nothing = builder.sets.intern(CharSet::default());
        let mut nfa = Nfa { nodes: vec![Node::End(usize::MAX), Node::Read(nothing, MATCHED), Node::End(CLOSE)] };
        let finish = nfa.push(Node::End(FINISH));
        let start = builder.defer(&mut nfa, pieces(text), finish, Context::default());

        while let Some(Pending { pattern, entry, next, context }) = builder.pending.pop() {
            let first = nfa.nodes.len();
            if builder.has_bare_recursion {
                return Err(Reason::NoBrackets);
            } else if first.saturating_add(pattern.size(&|_| 1)) > SIZE_LIMIT {
                return Err(Reason::TooLarge);
            }
            let start = nfa.add(&pattern, next, &mut |nfa, piece, next| builder.add_piece(nfa, piece, next, &context));
            nfa.nodes[entry.index()] = Node::Fork(start, start);
            for node in first..nfa.nodes.len() {
                if let Node::Mark(Mark::Lookahead(id), _) = nfa.nodes[node] {
                    builder.add_lookahead(&mut nfa, id);
                }
            }
        }
        if builder.has_bare_recursion {
            return Err(Reason::NoBrackets);
        }

        let Builder { sets, mut lookaheads, calls, peeks, .. } = builder;
        for (id, body) in peeks {
            lookaheads.insert(id, (first_characters(&mut nfa, body), true));
        }
        Ok(Network { nfa, sets, start, lookaheads, calls })
    }
}

impl Builder<'_> {
    /// The node at which `pattern` will start. It is added later, so that no chain of definitions makes this recurse.
    fn defer(&mut self, nfa: &mut Nfa<usize>, pattern: Pieces, next: NodeId, context: Context) -> NodeId {
        let entry = nfa.push(Node::Fork(NOWHERE, NOWHERE));
        self.pending.push(Pending { pattern, entry, next, context });
        entry
    }

    fn add_lookahead(&mut self, nfa: &mut Nfa<usize>, id: LookaheadId) {
        if !self.lookaheads.contains_key(&id) {
            let lookahead = &self.parts.lookaheads[id.index()];
            let start = self.defer(nfa, pieces(&lookahead.text), MATCHED, Context::default());
            self.lookaheads.insert(id, (start, !lookahead.is_negated));
        }
    }

    /// Numbers a lookahead that the grammar does not spell.
    fn new_lookahead(&mut self, start: NodeId, must_match: bool) -> LookaheadId {
        let id = LookaheadId::new(self.parts.lookaheads.len() + self.lookaheads.len());
        self.lookaheads.insert(id, (start, must_match));
        id
    }

    fn add_piece(&mut self, nfa: &mut Nfa<usize>, piece: &Piece, next: NodeId, context: &Context) -> NodeId {
        match piece {
            Piece::Set(set) => nfa.push(Node::Read(self.sets.intern(set.clone()), next)),
            Piece::Use(definition) => self.add_use(nfa, *definition, next, context),
            Piece::Body(_) if context.finds_opener => MATCHED,
            Piece::Body(body) => self.add_call(nfa, *body, next),
            // The lookahead would come round to itself, in a definition that repeats with no brackets around.
            Piece::NoOpenerOf(_) if context.finds_opener => next,
            Piece::NoOpenerOf(pattern) => {
                let start =
                    self.defer(nfa, (**pattern).clone(), NOWHERE, Context { inside: Vec::new(), finds_opener: true });
                nfa.push(Node::Mark(Mark::Lookahead(self.new_lookahead(start, false)), next))
            }
        }
    }

    fn add_use(&mut self, nfa: &mut Nfa<usize>, definition: usize, next: NodeId, context: &Context) -> NodeId {
        let key = (definition, next, context.finds_opener);
        if let Some(&start) = self.uses.get(&key) {
            return start;
        } else if context.inside.contains(&definition) {
            self.has_bare_recursion = true;
            return NOWHERE;
        }

        let pattern = self.definitions.entry(definition).or_insert_with(|| {
            let mut pattern = pieces(&self.parts.definitions[definition]);
            cut_bodies(&mut pattern, self.brackets_look_ahead, &mut self.bodies);
            pattern
        });
        let (pattern, inside) = (pattern.clone(), [&context.inside[..], &[definition]].concat());
        let start = self.defer(nfa, pattern, next, Context { inside, ..*context });
        self.uses.insert(key, start);
        start
    }

    fn add_call(&mut self, nfa: &mut Nfa<usize>, body: usize, next: NodeId) -> NodeId {
        let start = match self.body_starts.get(&body) {
            Some(&start) => start,
            None => self.defer(nfa, self.bodies[body].clone(), CLOSED, Context::default()),
        };
        self.body_starts.insert(body, start);
        self.calls.push((start, next));
        let end = nfa.push(Node::End(FIRST_CALL + self.calls.len() - 1));
        if !self.brackets_look_ahead {
            return end;
        }
        let id = self.new_lookahead(NOWHERE, true);
        self.peeks.push((id, start));
        nfa.push(Node::Mark(Mark::Lookahead(id), end))
    }
}

/// Adds a lookahead for the characters that can be read first from `start`.
fn first_characters(nfa: &mut Nfa<usize>, start: NodeId) -> NodeId {
    let (mut pending, mut seen, mut sets) = (vec![start], Set::default(), Vec::new());
    while let Some(node) = pending.pop() {
        match nfa[node] {
            _ if !seen.insert(node) => {}
            Node::Read(set, _) => sets.push(set),
            Node::Fork(first, second) => pending.extend([first, second]),
            Node::Mark(_, next) => pending.push(next),
            Node::End(_) => return MATCHED,
        }
    }
    let ways = sets.into_iter().map(|set| nfa.push(Node::Read(set, MATCHED))).chain([NOWHERE]).collect_vec();
    nfa.fork(&ways)
}
