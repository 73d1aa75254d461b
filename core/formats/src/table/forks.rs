//! What a table holds for its forks: the actions of each forked cell, and the patterns by which readings are ranked.
//!
//! It all lies in the table's lists, so a table with no fork is no larger for it.

use super::{Action, Cells, List, Lists, Origin, Outline, Shape};
use crate::ids::{RuleId, StateId, SymbolId};
use alloc::vec::Vec;

/// The part of a table that only forks read.
#[derive(Clone, Copy, Debug)]
pub struct Forks<'t> {
    lists: Cells<'t>,
    states: usize,
    rules: usize,
    symbols: usize,
    outline: usize,
    /// Whether some rule can be inside itself over the same text.
    pub has_cycles: bool,
    /// Whether some rule has an [`Operator`].
    pub has_operators: bool,
    /// Whether some rule is [`Order::Choices`].
    pub is_ordered: bool,
    /// Whether some operator [does not group](Operator::is_nonassoc).
    pub has_nonassoc: bool,
    /// Whether, besides, one handle can be operators of two levels. The levels of its operands then count after a fork has one stack.
    pub needs_edges: bool,
    /// Whether some cell has an action that is no [first choice](Forks::rank).
    pub has_second_choices: bool,
}

/// How the readings of a rule over one text are put in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// They are not, and two are an error.
    None,
    /// By the lengths of their parts: `#[fork(first)]`.
    Lengths,
    /// By the first choice in which they differ: `#[fork(ordered)]`.
    Choices,
}

/// What the resolver knows of a rule.
#[derive(Clone, Copy, Debug)]
pub struct ForkRule<'r> {
    /// Where its shape is in the lists.
    pub shape: usize,
    /// The alternatives that share its reduction.
    pub alternatives: &'r [usize],
    /// How its readings are ranked.
    pub order: Order,
    /// Whether no alternative of its head comes before it.
    pub is_earliest: bool,
    /// Its level.
    pub operator: Option<Operator>,
}

/// The level of a rule under `#[operators]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator {
    /// A greater one binds tighter. It is at least 1.
    pub level: u16,
    /// Whether its left operand may be of the same level.
    pub groups_left: bool,
    /// Whether its right operand may be.
    pub groups_right: bool,
    /// Whether it takes any number of operands, as `e ("*" e)+` does.
    pub is_run: bool,
    /// Whether its rule is also used where the levels do not hold.
    pub is_shared: bool,
    /// Whether an operand at its end counts as one in brackets. So it is in `e "[" e?`, under [`Order::Choices`].
    pub is_suffix: bool,
}

/// How a symbol stands to a rule that may have `#[operators]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Family {
    /// That rule, as it is written.
    pub operand: SymbolId,
    /// Whether the symbol is one of its operators, in a rule of its own. If not, it is that rule or a variant of it.
    pub is_operator: bool,
}

impl Operator {
    /// Whether two of its level cannot stand side by side.
    pub fn is_nonassoc(self) -> bool {
        !self.groups_left && !self.groups_right && !self.is_run
    }

    /// It is never 0.
    fn code(self) -> usize {
        let flags = [self.is_suffix, self.is_shared, self.is_run, self.groups_right, self.groups_left];
        flags.into_iter().fold(self.level.into(), |code, flag| code * 2 + usize::from(flag))
    }

    fn from_code(code: usize) -> Self {
        let [groups_left, groups_right, is_run, is_shared, is_suffix] = [1, 2, 4, 8, 16].map(|flag| code & flag != 0);
        Operator { level: (code >> 5) as u16, groups_left, groups_right, is_run, is_shared, is_suffix }
    }
}

const NULLABLE: usize = 1;
const CYCLIC: usize = 2;
const OPERATOR: usize = 4;
const RANKS: usize = 4;
const STATE_CELLS: usize = 3;
const RULE_CELLS: usize = 4;

impl<'t> Forks<'t> {
    /// Reads the list at `root`, which [`ForksWriter::finish`] gave.
    #[inline(always)]
    pub fn new(lists: Cells<'t>, root: usize) -> Self {
        let field = |index: usize| lists.get(root + 1 + index);
        Forks {
            lists,
            states: field(0),
            rules: field(1),
            symbols: field(2),
            has_cycles: field(3) != 0,
            has_operators: field(4) != 0,
            is_ordered: field(5) != 0,
            has_nonassoc: field(6) != 0,
            has_second_choices: field(7) != 0,
            outline: field(8),
            needs_edges: field(9) != 0,
        }
    }

    /// Whether it has an [`Outline`].
    #[inline]
    pub fn has_outline(&self) -> bool {
        self.outline != 0
    }

    /// The grammar from the top down, unless the table has a say in what its readings are.
    pub fn outline(&self) -> Option<Outline<'t>> {
        self.has_outline().then(|| Outline::new(self.lists, self.outline))
    }

    fn element(&self, list: usize, index: usize) -> usize {
        self.lists.get(list + 1 + index)
    }

    fn state_field(&self, state: StateId, field: usize) -> usize {
        self.element(self.states, state.index() * STATE_CELLS + field)
    }

    /// What `state` may do on `symbol`, where its cell holds [`Action::Fork`].
    pub fn actions(&self, state: StateId, symbol: SymbolId) -> impl Iterator<Item = Action> + use<'t> {
        self.cell(state, symbol).map(|code| Action::from_code(code / RANKS))
    }

    /// How precedence ranks `action` of that cell. Any but a first choice, of rank 0, is only for the text that cannot do without it.
    pub fn rank(&self, state: StateId, symbol: SymbolId, action: Action) -> usize {
        self.cell(state, symbol).find(|code| code / RANKS == action.code()).map_or(0, |code| code % RANKS)
    }

    fn cell(&self, state: StateId, symbol: SymbolId) -> List<'t> {
        // Pairs of a symbol and a list, each of which holds for the cells from that symbol on.
        let runs = self.state_field(state, 2);
        let mut range = 0..self.lists.get(runs) / 2;
        while range.len() > 1 {
            let middle = range.start + range.len() / 2;
            let is_before = symbol.index() < self.element(runs, middle * 2);
            range = if is_before { range.start..middle } else { middle..range.end };
        }
        self.lists.list(self.element(runs, range.start * 2 + 1))
    }

    /// The rules that are open in `state`: where each began, and the alternatives that it may still be.
    ///
    /// One that has a context is given with no alternatives.
    pub fn open_rules(&self, state: StateId) -> impl Iterator<Item = (Origin, List<'t>)> + use<'t> {
        let lists = self.lists;
        let mut cells = lists.list(self.state_field(state, 0));
        core::iter::from_fn(move || Some((Origin::from_code(cells.next()?), lists.list(cells.next()?))))
    }

    /// Whether the rule that `slot` of `state` stands for may have begun in several places. The stack keeps only one.
    pub fn is_uncertain(&self, state: StateId, slot: usize) -> bool {
        self.lists.list(self.state_field(state, 1)).any(|uncertain| uncertain == slot)
    }

    fn rule_field(&self, rule: RuleId, field: usize) -> usize {
        self.element(self.rules, rule.index() * RULE_CELLS + field)
    }

    /// The shape of the body of `rule`, and then of its right context.
    pub fn shape(&self, rule: RuleId) -> Shape<'t> {
        Shape::new(self.lists, self.rule_field(rule, 0))
    }

    /// The alternatives for which the table reduces by `rule`, in ascending order. They all do the same.
    pub fn alternatives(&self, rule: RuleId) -> List<'t> {
        self.lists.list(self.rule_field(rule, 1))
    }

    /// How the readings of `rule` are ranked.
    pub fn order(&self, rule: RuleId) -> Order {
        [Order::None, Order::Lengths, Order::Choices][self.rule_field(rule, 2) / 2]
    }

    /// Whether `rule` is the first alternative of its head.
    pub fn is_earliest(&self, rule: RuleId) -> bool {
        self.rule_field(rule, 2) % 2 == 1
    }

    /// The level of `rule`, where a fork could break the levels of its head.
    pub fn operator(&self, rule: RuleId) -> Option<Operator> {
        let code = if self.has_operators { self.rule_field(rule, 3) } else { 0 };
        (code != 0).then(|| Operator::from_code(code))
    }

    /// The rule that `symbol` belongs with.
    pub fn family(&self, symbol: SymbolId) -> Family {
        let cell = self.element(self.symbols, symbol.index());
        Family { operand: SymbolId::new(cell >> 3), is_operator: cell & OPERATOR != 0 }
    }

    /// Whether `symbol` can stand for no token at all.
    pub fn is_nullable(&self, symbol: SymbolId) -> bool {
        self.element(self.symbols, symbol.index()) & NULLABLE != 0
    }

    /// Whether `symbol` can be inside itself over the same text.
    pub fn is_cyclic(&self, symbol: SymbolId) -> bool {
        self.element(self.symbols, symbol.index()) & CYCLIC != 0
    }
}

/// Writes [`Forks`]. States, rules and symbols are added in the order of their ids.
#[derive(Debug, Default)]
pub struct ForksWriter {
    cells: Vec<usize>,
    states: Vec<usize>,
    rules: Vec<usize>,
    symbols: Vec<usize>,
    has_second_choices: bool,
    /// Whether some state reduces by operators of two levels.
    pub has_rival_levels: bool,
}

impl ForksWriter {
    /// Adds a forked cell of the state that is added next. Its cells come by ascending symbol.
    ///
    /// Each action comes with its [rank](Forks::rank).
    pub fn add_cell(&mut self, lists: &mut Lists, symbol: SymbolId, actions: &[(Action, usize)]) {
        let codes: Vec<_> = actions.iter().map(|&(action, rank)| action.code() * RANKS + rank).collect();
        self.has_second_choices |= actions.iter().any(|action| action.1 > 0);
        let list = lists.add(&codes);
        if self.cells.last() != Some(&list) {
            self.cells.extend([symbol.index(), list]);
        }
    }

    /// Adds the answers of [`Forks::open_rules`] and [`Forks::is_uncertain`] for a state. Alternatives are in `lists`.
    pub fn add_state(&mut self, lists: &mut Lists, open_rules: &[(Origin, usize)], uncertain: &[usize]) {
        let mut cells = Vec::new();
        for &(origin, alternatives) in open_rules {
            cells.extend([origin.code(), alternatives]);
        }
        self.states.extend([lists.add(&cells), lists.add(uncertain), lists.add(&self.cells)]);
        self.cells.clear();
    }

    /// Adds a rule.
    pub fn add_rule(&mut self, lists: &mut Lists, rule: ForkRule) {
        let order = rule.order as usize * 2 + usize::from(rule.is_earliest);
        self.rules.extend([rule.shape, lists.add(rule.alternatives), order, rule.operator.map_or(0, Operator::code)]);
    }

    /// Adds a symbol.
    pub fn add_symbol(&mut self, family: Family, is_nullable: bool, is_cyclic: bool) {
        let flags = usize::from(is_nullable) * NULLABLE + usize::from(is_cyclic) * CYCLIC;
        self.symbols.push(family.operand.index() * 8 + usize::from(family.is_operator) * OPERATOR + flags);
    }

    /// The root for [`Forks::new`], which is never 0. `outline` is the root of the [`Outline`], or 0.
    pub fn finish(self, lists: &mut Lists, outline: usize) -> usize {
        let has_cycles = self.symbols.iter().any(|flags| flags & CYCLIC != 0);
        let has_operators = self.rules.chunks(RULE_CELLS).any(|rule| rule[3] != 0);
        let has_nonassoc =
            self.rules.chunks(RULE_CELLS).any(|rule| rule[3] != 0 && Operator::from_code(rule[3]).is_nonassoc());
        let is_ordered = self.rules.chunks(RULE_CELLS).any(|rule| rule[2] / 2 == Order::Choices as usize);
        let [states, rules, symbols] = [self.states, self.rules, self.symbols].map(|list| lists.add(&list));
        lists.add(&[
            states,
            rules,
            symbols,
            has_cycles.into(),
            has_operators.into(),
            is_ordered.into(),
            has_nonassoc.into(),
            self.has_second_choices.into(),
            outline,
            (has_nonassoc && self.has_rival_levels).into(),
        ])
    }
}
