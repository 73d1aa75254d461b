//! The input of the table constructions.

use crate::pattern::Pattern;
use crate::util::CollectVec;
use crate::{RuleId, SymbolId};
use bistack_formats::table::{HeadSymbol, Order};

/// A grammar over numbered symbols.
#[derive(Clone, Debug, Default)]
pub struct Grammar {
    /// How many symbols are terminals, the built-in ones included.
    pub terminals: usize,
    /// How many symbols there are.
    pub symbols: usize,
    /// The rules, in the order written.
    pub rules: Vec<Rule>,
    /// The nonterminals that a parse can start from.
    pub entries: Vec<SymbolId>,
    /// The precedence of each terminal. It may stop short of the last.
    pub precedence: Vec<Option<Precedence>>,
    /// How the table is built.
    pub method: Method,
    /// How conflicts that precedence and the rules' attributes leave are settled.
    pub prefer: Option<Prefer>,
    /// For each [`LookaheadId`], the terminals that may come next. `EOI` is one of the terminals.
    pub lookaheads: Vec<SymbolSet>,
    /// What each symbol is a variant of. It may stop short of the last.
    pub variants: Vec<Option<Variant>>,
    /// The nonterminals that are skips.
    pub skips: SymbolSet,
}

/// The part of a nonterminal that begins before some tokens. See [`Variants`](crate::net::Variants).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variant {
    /// The nonterminal as it is written.
    pub original: SymbolId,
    /// The tokens.
    pub first: LookaheadId,
}

/// One alternative with its head.
#[derive(Clone, Debug)]
pub struct Rule {
    /// What the body reduces to.
    pub head: Head,
    /// `ω`, or the whole right side of a rewriting rule.
    pub body: Body,
    /// Plain rules of one head that have the same action share final items, and the table names one for all.
    pub action: ActionId,
    /// Whether the action ignores the handle, and no symbol of it has a value.
    pub blind: bool,
    /// Whether it has no code at all.
    pub is_silent: bool,
    /// Leaves each conflict in which this rule ends or goes on to be settled while parsing.
    pub fork: Option<Fork>,
    /// Settles each conflict in which this rule ends or goes on.
    pub prefer: Option<Prefer>,
    /// Its level among the rules of its head, under `#[operators]`. A greater level binds tighter.
    ///
    /// It counts only for handles that begin or end with the head itself.
    pub operator: Option<Precedence>,
}

/// A pattern over symbols.
pub type Body = Pattern<SymbolSet>;

/// Symbols in ascending order.
pub type SymbolSet = Vec<SymbolId>;

/// The left side of a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Head {
    /// `A`.
    Plain(SymbolId),
    /// `α A β`. `EOI` can only be the last symbol of `β`.
    Context {
        /// `α`.
        left: Body,
        /// `A`.
        symbol: SymbolId,
        /// `β`.
        right: Body,
    },
    /// Any other string of one or more symbols. The body cannot be empty.
    Rewrite(Vec<HeadPart>),
}

/// One symbol of the head of a rewriting rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HeadPart {
    /// Where it comes from.
    pub source: HeadSymbol,
    /// What it can be.
    pub symbols: SymbolSet,
}

bistack_formats::index_types! {
    /// Stands for what a rule does when it is reduced.
    pub struct ActionId;
    /// A set of terminals in [`Grammar::lookaheads`].
    pub struct LookaheadId;
}

/// A line of the precedence table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Precedence {
    /// The number of the line. Later lines bind tighter.
    pub level: u16,
    /// How two of this level group.
    pub associativity: Associativity,
}

/// How operators of one level group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Associativity {
    /// Reduce.
    Left,
    /// Shift.
    Right,
    /// Neither: the input is wrong.
    Nonassoc,
    /// Not said, so it stays a conflict.
    Unspecified,
}

/// How states are told apart and when they reduce.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    /// The power of the canonical pilot, with states kept apart only where that changes a parse.
    #[default]
    Minimal,
    /// The canonical pilot.
    Canonical,
    /// One state for each core.
    Lalr,
    /// One state for each core, reducing on Follow sets.
    Slr,
    /// Šturc's pattern table, in which every machine starts everywhere.
    Trie,
}

/// Which action wins a conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefer {
    /// A shift, or else the longer body, or else the earlier rule.
    Longest,
    /// The earlier rule. Within one rule, the shift.
    First,
}

/// What a parser that follows several readings does when more than one fits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fork {
    /// It reports that the input is ambiguous.
    Plain,
    /// It takes the one with the earlier alternative, and then with the longer parts.
    First,
    /// It takes the one that a backtracking parser would find first.
    Ordered,
}

impl Fork {
    /// How a rule with this attribute, or with none, ranks its readings.
    pub fn order(fork: Option<Fork>) -> Order {
        match fork {
            None | Some(Fork::Plain) => Order::None,
            Some(Fork::First) => Order::Lengths,
            Some(Fork::Ordered) => Order::Choices,
        }
    }
}

/// The construction gave up, as its result would not fit in time or memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge {
    /// The rule that it was working on.
    pub rule: RuleId,
}

impl Grammar {
    /// Whether `symbol` is a terminal.
    pub fn is_terminal(&self, symbol: SymbolId) -> bool {
        symbol.index() < self.terminals
    }

    /// The precedence of `symbol`.
    pub fn precedence_of(&self, symbol: SymbolId) -> Option<Precedence> {
        self.precedence.get(symbol.index()).copied().flatten()
    }

    /// Whether every head is a single nonterminal.
    pub fn is_context_free(&self) -> bool {
        self.rules.iter().all(|rule| matches!(rule.head, Head::Plain(_)))
    }

    /// Whether some rule has `fork(ordered)`.
    pub fn is_ordered(&self) -> bool {
        self.rules.iter().any(|rule| rule.order() == Order::Choices)
    }

    /// The bound of every set of lookaheads. With longer heads, nonterminals can be next on the input.
    pub fn lookahead_bound(&self) -> usize {
        if self.is_context_free() { self.terminals } else { self.symbols }
    }

    /// What `symbol` is a variant of, if it is one.
    pub fn variant(&self, symbol: SymbolId) -> Option<Variant> {
        self.variants.get(symbol.index()).copied().flatten()
    }

    /// `symbol` as it is written.
    pub fn original(&self, symbol: SymbolId) -> SymbolId {
        self.variant(symbol).map_or(symbol, |variant| variant.original)
    }

    /// Whether `body` can begin with `symbol` or a variant of it, or end with one if `last`.
    pub fn has_at_edge(&self, body: &Body, symbol: SymbolId, last: bool) -> bool {
        let mut has_symbol = false;
        body.for_each_outer_leaf(last, &mut |set| {
            has_symbol |= set.iter().any(|&member| self.original(member) == self.original(symbol));
        });
        has_symbol
    }

    /// The rule with this id.
    pub fn rule(&self, rule: RuleId) -> &Rule {
        &self.rules[rule.index()]
    }

    /// The rules with their ids.
    pub fn numbered_rules(&self) -> impl Iterator<Item = (RuleId, &Rule)> {
        self.rules.iter().enumerate().map(|(index, rule)| (RuleId::new(index), rule))
    }
}

impl Head {
    /// The nonterminal that a plain or context rule makes.
    pub fn symbol(&self) -> Option<SymbolId> {
        match *self {
            Head::Plain(symbol) | Head::Context { symbol, .. } => Some(symbol),
            Head::Rewrite(_) => None,
        }
    }

    /// The whole left side, as a pattern.
    pub fn pattern(&self) -> Body {
        match self {
            Head::Plain(symbol) => Pattern::Leaf(vec![*symbol]),
            Head::Context { left, symbol, right } => {
                Pattern::Sequence(vec![left.clone(), Pattern::Leaf(vec![*symbol]), right.clone()])
            }
            Head::Rewrite(parts) => {
                Pattern::Sequence(parts.iter().map(|part| Pattern::Leaf(part.symbols.clone())).collect_vec())
            }
        }
    }
}

impl Rule {
    /// A rule with no attributes, whose action may read its handle.
    pub fn new(head: Head, body: Body, action: ActionId) -> Self {
        Rule { head, body, action, blind: false, is_silent: false, fork: None, prefer: None, operator: None }
    }

    /// How its readings are ranked.
    pub fn order(&self) -> Order {
        Fork::order(self.fork)
    }

    /// Whether the table may name another rule with the same action in its place. Not where its rank counts.
    pub fn can_share_finals(&self) -> bool {
        self.fork.is_none() && self.prefer.is_none() && self.operator.is_none()
    }

    /// What comes from where the head begins: the body, and any right context.
    pub fn ahead(&self) -> Body {
        match &self.head {
            Head::Context { right, .. } => Pattern::Sequence(vec![self.body.clone(), right.clone()]),
            Head::Plain(_) | Head::Rewrite(_) => self.body.clone(),
        }
    }

    /// The whole right side, with a mark on each side of the body of a context rule.
    pub fn handle(&self) -> Body {
        use crate::pattern::Mark::{BodyEnd, BodyStart};
        match &self.head {
            Head::Context { left, right, .. } => Pattern::Sequence(vec![
                left.clone(),
                Pattern::Mark(BodyStart),
                self.body.clone(),
                Pattern::Mark(BodyEnd),
                right.clone(),
            ]),
            Head::Plain(_) | Head::Rewrite(_) => self.body.clone(),
        }
    }
}
