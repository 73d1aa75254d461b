//! The grammar as it is read from the top down, by which the predictor settles a fork.
//!
//! A directly left-recursive rule is read as one of its other alternatives, a *primary*, and then any number of *rounds*.
//! A round is a recursive alternative without its left operand.

use super::{Cells, List, Lists, Origin, Shape};
use crate::ids::{RuleId, StateId, SymbolId};
use alloc::vec::Vec;

/// The part of a table that the predictor reads. After the grammar's own rules comes one for each entry.
#[derive(Clone, Copy, Debug)]
pub struct Outline<'t> {
    lists: Cells<'t>,
    rules: usize,
    symbols: usize,
    states: usize,
    /// How many symbols are terminals.
    pub terminals: usize,
    /// Whether readings are ranked by their choices, and not by the lengths of their parts.
    pub is_ordered: bool,
}

/// One alternative.
#[derive(Clone, Copy, Debug, Default)]
pub struct OutlineRule {
    /// Where its ranked shape is in the lists.
    pub shape: usize,
    /// The node at which it begins. For a round, that is after the left operand.
    pub start: usize,
    /// What it makes.
    pub head: SymbolId,
    /// Its level under `#[operators]`, or 0. A greater one binds tighter.
    pub level: u16,
    /// The node that takes its right operand, or 0.
    pub operand_node: usize,
    /// The loosest level of the rounds of that operand.
    pub operand_level: u16,
}

/// One nonterminal. Its first four fields are places in the lists.
#[derive(Clone, Copy, Debug, Default)]
pub struct OutlineSymbol {
    /// Its primaries, in their order.
    pub primaries: usize,
    /// Its rounds, in their order.
    pub rounds: usize,
    /// The ranges of the symbols that a match of it can begin with.
    pub first: usize,
    /// The ranges of the tokens that can follow it.
    pub follow: usize,
    /// Whether it can be empty before some token.
    pub is_nullable: bool,
    /// Whether it can be empty before any.
    pub is_optional: bool,
    /// Whether its rules have an order. If not, two readings of one text are an error.
    pub is_ranked: bool,
    /// Whether only the table can tell what it matches, and how.
    pub is_opaque: bool,
    /// Whether precedence has a say in how it matches.
    pub has_precedence: bool,
    /// Whether fewer rounds win.
    pub is_lazy: bool,
}

/// A place in an alternative, right after a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Dot {
    /// The alternative.
    pub rule: RuleId,
    /// The node of its shape.
    pub node: usize,
    /// How many parts of the pattern are open there.
    pub parts: usize,
}

const RULE_CELLS: usize = 6;
const SYMBOL_CELLS: usize = 5;

impl<'t> Outline<'t> {
    /// Reads the list at `root`, which [`OutlineWriter::finish`] gave.
    pub fn new(lists: Cells<'t>, root: usize) -> Self {
        let field = |index: usize| lists.get(root + 1 + index);
        Outline {
            lists,
            rules: field(0),
            symbols: field(1),
            states: field(2),
            terminals: field(3),
            is_ordered: field(4) != 0,
        }
    }

    /// The alternative with this id.
    pub fn rule(&self, rule: RuleId) -> OutlineRule {
        let field = |index: usize| self.lists.get(self.rules + 1 + rule.index() * RULE_CELLS + index);
        OutlineRule {
            shape: field(0),
            start: field(1),
            head: SymbolId::new(field(2)),
            level: field(3) as u16,
            operand_node: field(4),
            operand_level: field(5) as u16,
        }
    }

    /// The ids of all alternatives.
    pub fn rules(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.lists.get(self.rules) / RULE_CELLS).map(RuleId::new)
    }

    /// The shape of `rule`.
    pub fn shape(&self, rule: RuleId) -> Shape<'t> {
        Shape::new(self.lists, self.lists.get(self.rules + 1 + rule.index() * RULE_CELLS))
    }

    /// The nonterminal with this id. For a terminal, all is empty.
    pub fn symbol(&self, symbol: SymbolId) -> OutlineSymbol {
        let field = |index: usize| self.lists.get(self.symbols + 1 + symbol.index() * SYMBOL_CELLS + index);
        let flags = field(4);
        OutlineSymbol {
            primaries: field(0),
            rounds: field(1),
            first: field(2),
            follow: field(3),
            is_nullable: flags & 1 != 0,
            is_optional: flags & 2 != 0,
            is_ranked: flags & 4 != 0,
            is_opaque: flags & 8 != 0,
            has_precedence: flags & 16 != 0,
            is_lazy: flags & 32 != 0,
        }
    }

    /// The list at `place`.
    pub fn list(&self, place: usize) -> List<'t> {
        self.lists.list(place)
    }

    /// Whether `symbol` lies in the list of `ranges`.
    pub fn holds(&self, ranges: usize, symbol: SymbolId) -> bool {
        self.lists.list(ranges).ranges_contain(symbol.index())
    }

    /// The rules that are under way in `state`: where each began, if the stack knows, and the list of its [dots](Outline::dots).
    ///
    /// That list is empty if the dots depend on the frames below.
    pub fn items(&self, state: StateId) -> impl ExactSizeIterator<Item = (Option<Origin>, usize)> + use<'t> {
        let lists = self.lists;
        let items = lists.get(self.states + 1 + state.index());
        (0..lists.get(items) / 2).map(move |index| {
            let origin = lists.get(items + 1 + index * 2).checked_sub(1).map(Origin::from_code);
            (origin, lists.get(items + 2 + index * 2))
        })
    }

    /// The dots of an item, by ascending rule. Those of one rule are ranked only if the grammar [is ordered](Outline::is_ordered).
    pub fn dots(&self, list: usize) -> impl Iterator<Item = Dot> + use<'t> {
        let mut cells = self.lists.list(list);
        core::iter::from_fn(move || {
            Some(Dot { rule: RuleId::new(cells.next()?), node: cells.next()?, parts: cells.next()? })
        })
    }
}

/// Writes an [`Outline`]. Rules, symbols and states are added in the order of their ids.
#[derive(Debug, Default)]
pub struct OutlineWriter {
    rules: Vec<usize>,
    symbols: Vec<usize>,
    states: Vec<usize>,
}

impl OutlineWriter {
    /// Adds an alternative.
    pub fn add_rule(&mut self, rule: OutlineRule) {
        let OutlineRule { shape, start, head, level, operand_node, operand_level } = rule;
        self.rules.extend([shape, start, head.index(), level.into(), operand_node, operand_level.into()]);
    }

    /// Adds a symbol.
    pub fn add_symbol(&mut self, symbol: OutlineSymbol) {
        let flags = [
            symbol.is_lazy,
            symbol.has_precedence,
            symbol.is_opaque,
            symbol.is_ranked,
            symbol.is_optional,
            symbol.is_nullable,
        ];
        let flags = flags.into_iter().fold(0, |code, flag| code * 2 + usize::from(flag));
        self.symbols.extend([symbol.primaries, symbol.rounds, symbol.first, symbol.follow, flags]);
    }

    /// Adds a state with the answers of [`Outline::items`].
    pub fn add_state(&mut self, lists: &mut Lists, items: &[(Option<Origin>, &[Dot])]) {
        let mut cells = Vec::new();
        for &(origin, dots) in items {
            let mut dot_cells = Vec::new();
            for dot in dots {
                dot_cells.extend([dot.rule.index(), dot.node, dot.parts]);
            }
            cells.extend([origin.map_or(0, |origin| origin.code() + 1), lists.add(&dot_cells)]);
        }
        self.states.push(lists.add(&cells));
    }

    /// The root for [`Outline::new`], which is never 0.
    pub fn finish(self, lists: &mut Lists, terminals: usize, is_ordered: bool) -> usize {
        let [rules, symbols, states] = [self.rules, self.symbols, self.states].map(|list| lists.add(&list));
        lists.add(&[rules, symbols, states, terminals, is_ordered.into()])
    }
}
