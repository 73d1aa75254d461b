//! The changes to a grammar that are advised for a conflict.

use crate::grammar::{ActionId, Associativity, Body, Fork, Grammar, Head, LookaheadId, Method, Precedence, Rule};
use crate::pattern::{Mark, Pattern};
use crate::util::CollectVec;
use crate::{RuleId, SymbolId};

/// A change to a grammar, after which its parser still takes every sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fix {
    /// Use the default method.
    Method,
    /// Add a last line of precedence, and give the `marked` alternatives that of its first token.
    Precedence {
        /// How the line groups.
        associativity: Associativity,
        /// Its members.
        tokens: Vec<SymbolId>,
        /// The alternatives that have no token to take it from.
        marked: Vec<RuleId>,
    },
    /// Make the alternatives of a rule levels of precedence.
    Operators {
        /// The rule.
        head: SymbolId,
        /// Whether the first alternative binds tightest, or loosest.
        is_tightest_first: bool,
    },
    /// Inline these rules.
    Inline(Vec<SymbolId>),
    /// End an alternative with a lookahead.
    NotBefore {
        /// The alternative.
        rule: RuleId,
        /// The tokens that it forbids.
        tokens: Vec<SymbolId>,
    },
    /// Give each of these alternatives a right context, which is one of its followers.
    Contexts(Vec<(RuleId, Vec<Follower>)>),
    /// Let the parser fork. The trie cannot, so that method has to go.
    Fork {
        /// What happens if several readings fit.
        kind: Fork,
        /// The rules that get the attribute. With none, the struct does.
        heads: Vec<SymbolId>,
        /// The alternatives whose contexts have to go, as the parser cannot fork beside them.
        obstacles: Vec<RuleId>,
    },
    /// None is known, as the grammar has rewriting rules and cannot fork.
    Unknown,
}

/// A terminal, and then one of some followers, if there are any.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Follower(pub SymbolId, pub Vec<Follower>);

impl Fix {
    /// `grammar` with this change. Its rules keep their numbers.
    pub fn apply(&self, grammar: &Grammar) -> Grammar {
        let mut changed = grammar.clone();
        self.change(&mut changed);
        changed
    }

    pub(super) fn change(&self, grammar: &mut Grammar) {
        match self {
            Fix::Method => grammar.method = Method::Minimal,
            Fix::Precedence { associativity, tokens, marked } => {
                // Levels that only tags have are not in the grammar, so this one is after all there can be.
                let precedence = Precedence { level: u16::MAX, associativity: *associativity };
                grammar.precedence.resize(grammar.terminals, None);
                tokens.iter().for_each(|token| grammar.precedence[token.index()] = Some(precedence));
                marked.iter().for_each(|&rule| end_with(grammar, rule, Mark::Precedence(precedence)));
            }
            Fix::Operators { head, is_tightest_first } => {
                let rules = grammar.rules.iter_mut().filter(|rule| rule.head.symbol() == Some(*head));
                for (rule, index) in rules.zip(0..u16::MAX) {
                    let level = if *is_tightest_first { u16::MAX - index } else { index };
                    rule.operator = Some(Precedence { level, associativity: Associativity::Left });
                }
            }
            Fix::Inline(symbols) => symbols.iter().for_each(|&symbol| inline(grammar, symbol)),
            Fix::NotBefore { rule, tokens } => {
                let allowed = (0..grammar.terminals).map(SymbolId::new).filter(|token| !tokens.contains(token));
                let lookahead = LookaheadId::new(grammar.lookaheads.len());
                grammar.lookaheads.push(allowed.collect_vec());
                end_with(grammar, *rule, Mark::Lookahead(lookahead));
            }
            Fix::Contexts(contexts) => {
                for (rule, followers) in contexts {
                    let head = &mut grammar.rules[rule.index()].head;
                    let symbol = head.symbol().unwrap_or_default();
                    *head = Head::Context { left: Pattern::EMPTY, symbol, right: pattern(followers) };
                }
            }
            Fix::Fork { kind, heads, obstacles } => fork(grammar, *kind, heads, obstacles),
            Fix::Unknown => {}
        }
    }
}

fn end_with(grammar: &mut Grammar, rule: RuleId, mark: Mark) {
    let body = &mut grammar.rules[rule.index()].body;
    *body = Pattern::Sequence(vec![body.clone(), Pattern::Mark(mark)]);
}

fn fork(grammar: &mut Grammar, kind: Fork, heads: &[SymbolId], obstacles: &[RuleId]) {
    if grammar.method == Method::Trie {
        grammar.method = Method::Minimal;
    }
    for index in 0..grammar.rules.len() {
        let Some(head) = grammar.rules[index].head.symbol() else { continue };
        if obstacles.contains(&RuleId::new(index)) {
            grammar.rules[index].head = Head::Plain(head);
        }
        if heads.is_empty() || heads.contains(&grammar.original(head)) {
            grammar.rules[index].fork = Some(kind);
        }
    }
}

fn pattern(followers: &[Follower]) -> Body {
    let branch = |Follower(first, rest): &Follower| Pattern::Sequence(vec![Pattern::Leaf(vec![*first]), pattern(rest)]);
    if followers.is_empty() { Pattern::EMPTY } else { Pattern::Choice(followers.iter().map(branch).collect_vec()) }
}

/// Writes out `symbol` at each use. Its own rules stay, and nothing reaches them.
fn inline(grammar: &mut Grammar, symbol: SymbolId) {
    let guard = grammar.variant(symbol).map(|variant| Pattern::Mark(Mark::Lookahead(variant.first)));
    let guarded = |rule: &Rule| Pattern::Sequence(guard.iter().chain([&rule.body]).cloned().collect_vec());
    let bodies = grammar.rules.iter().filter(|rule| rule.head == Head::Plain(symbol)).map(guarded).collect_vec();
    let count = grammar.rules.len();
    for (index, rule) in grammar.rules.iter_mut().enumerate() {
        let body = rule.body.map(&mut |set| {
            let others = set.iter().copied().filter(|&member| member != symbol).collect_vec();
            let inlined = bodies.iter().filter(|_| others.len() < set.len()).cloned();
            let mut branches = inlined.chain((!others.is_empty()).then(|| Pattern::Leaf(others.clone()))).collect_vec();
            if branches.len() == 1 { branches.remove(0) } else { Pattern::Choice(branches) }
        });
        if body != rule.body {
            (rule.body, rule.action) = (body, ActionId::new(count + index));
        }
    }
}
