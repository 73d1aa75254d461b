//! The parser as direct code: a block for each layout, with jumps in place of table lookups.
//!
//! The opening that the last transition made is *pending*: it is stored only if its rule outlasts the next symbol. A
//! small grammar is written *in full*, with a copy of a block for each pending opening and a scanner in each block.

use super::flow::{Block, Exit, dispatch, structure};
use super::layout::{Effect, Layout, Transition, layouts};
use super::pieces::{ACCEPT, Parser, Pieces, REFUSE};
use super::scanner::Scanner;
use super::{grouped, numbers};
use crate::emit::reduction::{Reductions, Tracking};
use crate::lower::Model;
use crate::tables::Tables;
use bistack_automata::{RuleId, SymbolId};

use bistack_automata::util::Interner;

/// The budget: how many layouts there may be, and how many blocks in full and otherwise.
const MAX_LAYOUTS: usize = 600;
const MAX_BLOCKS: [(bool, usize); 2] = [(true, 400), (false, 2_500)];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Pending {
    None,
    /// That of this layout.
    Known(usize),
    /// That of the layout in `__from`.
    Held,
}

/// Where the code is: the index of a layout, and whether `__kind` holds the next token.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Point {
    layout: usize,
    pending: Pending,
    has_token: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Start,
    At(Point),
    /// The transition on this nonterminal from the layout in `__from`.
    Goto(SymbolId, bool),
    /// This code, and then the block with this index.
    Then(String, usize),
    Leave(&'static str),
}

struct Writer<'w, 's> {
    pieces: &'w Pieces<'w, 's>,
    tables: &'w Tables,
    layouts: &'w [Layout],
    is_full: bool,
    keys: Interner<Key>,
}

/// `None` if it is over the budget.
pub fn code(model: &Model, reductions: &Reductions, tables: &Tables, scanner: &mut Scanner) -> Option<Parser> {
    let layouts = layouts(&tables.grammar, &tables.pilot, MAX_LAYOUTS)?;
    let pieces = &Pieces::new(model, reductions);
    let body = MAX_BLOCKS.into_iter().find_map(|(is_full, limit)| {
        structure(
            &Writer { pieces, tables, layouts: &layouts, is_full, keys: Interner::default() }.blocks(scanner, limit)?,
        )
    })?;
    let fallible = numbers((0..model.productions.len()).filter(|&rule| model.productions[rule].is_fallible()));
    let method = format!(
        "fn is_fallible(__rule: __bistack::RuleId) -> ::core::primitive::bool {{ match __rule.index() {{ {fallible} => true, _ => false }} }}"
    );
    Some(pieces.parser(&body, if fallible.is_empty() { "" } else { &method }))
}

impl Writer<'_, '_> {
    fn blocks(mut self, scanner: &mut Scanner, limit: usize) -> Option<Vec<Block>> {
        let mut blocks = Vec::new();
        self.keys.intern(Key::Start);
        while let Some(key) = self.keys.values().get(blocks.len()).cloned() {
            if blocks.len() > limit {
                return None;
            }
            blocks.push(match key {
                Key::Start => {
                    let starts = (0..self.pieces.model.entries.len())
                        .map(|layout| (layout, self.at(layout, Pending::None, false)));
                    dispatch("__job.start.index()", grouped(starts.collect::<Vec<_>>()))
                }
                Key::At(point) => self.state(point, scanner),
                Key::Goto(symbol, has_token) => self.goto(symbol, has_token),
                Key::Then(code, target) => Block::jump(code, target),
                Key::Leave(result) => Block::leave(result),
            });
        }
        Some(blocks)
    }

    fn at(&mut self, layout: usize, pending: Pending, has_token: bool) -> usize {
        self.keys.intern(Key::At(Point { layout, pending, has_token }))
    }

    fn then(&mut self, code: String, target: usize) -> usize {
        if code.is_empty() { target } else { self.keys.intern(Key::Then(code, target)) }
    }

    fn state(&mut self, point: Point, scanner: &mut Scanner) -> Block {
        let (Tables { grammar, pilot, .. }, layout) = (self.tables, &self.layouts[point.layout]);
        if let Some(reduce) = pilot.lone_reduction(grammar, layout.state) {
            return Block::jump(String::new(), self.reduce(point, reduce.by.rule, reduce.place));
        }
        let mut code = String::new();
        if !point.has_token {
            let site = if self.is_full {
                scanner.site(Some(&pilot.candidates(grammar, layout.state)))
            } else {
                "apart".into()
            };
            code = scanner.call(&site, "__kind", "__cursor");
            if !self.is_full {
                return Block::jump(code, self.at(point.layout, point.pending, true));
            }
        }
        let point = Point { has_token: true, ..point };
        let mut actions = Vec::new();
        for &transition in layout.transitions.iter().filter(|own| grammar.is_terminal(own.symbol)) {
            actions.push((transition.symbol.index(), self.shift(point, transition)));
        }
        for reduce in pilot[layout.state].reductions.iter().filter(|reduce| !reduce.on.is_empty()) {
            let block = self.reduce(point, reduce.by.rule, reduce.place);
            actions.extend(reduce.on.iter().map(|token| (token, block)));
        }
        for glance in &layout.glances {
            let block = self.reduce(point, Some(glance.rule), glance.place);
            actions.push((glance.token.index(), self.then(self.pieces.glance(glance.token), block)));
        }
        actions.retain(|action| action.0 != SymbolId::ERROR.index());
        actions.sort_unstable();
        let mut arms: Vec<_> = grouped(actions).into_iter().map(|(tokens, block)| (numbers(tokens), block)).collect();
        arms.push(("_".into(), self.keys.intern(Key::Leave(REFUSE))));
        Block { code, exit: Exit::Match("__kind".into(), arms) }
    }

    /// Code that stores the pending opening, whose rule has one symbol so far.
    fn store(&self, pending: Pending) -> String {
        let state = match pending {
            Pending::None => return String::new(),
            Pending::Known(layout) => layout.to_string(),
            Pending::Held => "__from".into(),
        };
        self.pieces.open(&state, 1, 1)
    }

    fn shift(&mut self, point: Point, transition: Transition) -> usize {
        let (mut code, effect) = match transition.effect {
            Effect::Close(count @ 1..) if point.pending != Pending::None => (String::new(), Effect::Close(count - 1)),
            effect => (self.store(point.pending), effect),
        };
        let shared = self.pieces.shift(transition.symbol, None);
        let followed = self.follow(point.layout, Transition { effect, ..transition }, false);
        if effect == Effect::Open && !self.is_full {
            code += &format!("__from = {};", point.layout);
        }
        let shared = self.then(shared, followed);
        self.then(code, shared)
    }

    /// The block that finishes a transition from `layout`, whose symbol is on the stack and whose openings are stored.
    /// Unless the code is in full, `__from` holds that layout.
    fn follow(&mut self, layout: usize, Transition { target, effect, .. }: Transition, has_token: bool) -> usize {
        let Effect::Close(count) = effect else {
            return self.at(target, if self.is_full { Pending::Known(layout) } else { Pending::Held }, has_token);
        };
        let mut code = if count > 0 { format!("__top -= {count};") } else { String::new() };
        let is_blind = |rule: usize| self.tables.grammar.rules[rule].blind;
        if self.pieces.tracking == Tracking::Symbols && self.layouts[target].folds(&self.tables.pilot, is_blind) {
            code += "__trail.fold(__openings[__top - 1].base);";
        }
        let target = self.at(target, Pending::None, has_token);
        self.then(code, target)
    }

    fn transition(&self, layout: usize, symbol: SymbolId) -> Option<Transition> {
        self.layouts[layout].transitions.iter().copied().find(|transition| transition.symbol == symbol)
    }

    fn goto(&mut self, symbol: SymbolId, has_token: bool) -> Block {
        let sources: Vec<_> =
            (0..self.layouts.len()).filter_map(|own| Some((own, self.transition(own, symbol)?))).collect();
        let arms: Vec<_> =
            sources.into_iter().map(|(own, transition)| (own, self.follow(own, transition, has_token))).collect();
        dispatch("__from", grouped(arms))
    }

    fn reduce(&mut self, point: Point, rule: Option<RuleId>, place: usize) -> usize {
        let Some(rule) = rule else { return self.keys.intern(Key::Leave(ACCEPT)) };
        let head = self.tables.grammar.rule(rule).head.symbol().unwrap_or_default();
        let is_pending = point.pending != Pending::None;
        // The code that pops, the length of the handle if it is known, and the layout in which it began.
        let (pop, length, origin) = match self.layouts[point.layout].distances.get(place) {
            None if self.is_full => (self.store(point.pending), Some(0), Pending::Known(point.layout)),
            None => (format!("{} __from = {};", self.store(point.pending), point.layout), Some(0), Pending::Held),
            Some(0) if is_pending => (String::new(), Some(1), point.pending),
            Some(distance) => {
                let count = distance + 1 - usize::from(is_pending);
                (format!("__top -= {count};"), None, Pending::Held)
            }
        };
        let next = match origin {
            Pending::Known(layout) => {
                self.transition(layout, head).map(|own| self.follow(layout, own, point.has_token))
            }
            _ => None,
        };
        let next = next.unwrap_or_else(|| self.keys.intern(Key::Goto(head, point.has_token)));
        let from = if length.is_none() { "__from = __openings[__top].state;" } else { "" };
        let acted =
            self.then(from.to_owned() + &self.pieces.reduce(rule, head, length, "__openings[__top].base"), next);
        self.then(pop, acted)
    }
}
