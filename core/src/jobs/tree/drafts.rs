//! Holds the nodes of a parse back until it is over, where it does not make them in the order of the tree.
//!
//! A context rule or a rewriting rule can make a node that comes before rules which are finished already, and a hidden rule
//! makes none. Moving their entries each time would take quadratic time.

use super::entry::Maker;
use super::write::Writer;
use crate::symbol::{Replacement, Symbol};
use alloc::vec::Vec;
use bistack_formats::ids::{StateId, SymbolId};
use bistack_formats::vocabulary::Vocabulary;
use core::ops::Range;

#[derive(Debug)]
enum Draft {
    Token(Symbol),
    Run(StateId, Symbol),
    Rule {
        maker: Maker,
        symbol: SymbolId,
        /// Where its action sees it, if it has no token.
        offset: usize,
        /// Its part of [`Drafts::children`].
        children: Range<usize>,
    },
}

/// The two stacks of the parser, as indices of drafts.
#[derive(Debug, Default)]
pub(super) struct Drafts {
    drafts: Vec<Draft>,
    children: Vec<usize>,
    stack: Vec<usize>,
    input: Vec<usize>,
}

/// A rule that is being written.
struct Open {
    draft: usize,
    /// The children that are still to come.
    children: Range<usize>,
    /// How many symbols had no parent when it was opened.
    height: usize,
}

impl Drafts {
    fn push(&mut self, draft: Draft) {
        self.stack.push(self.drafts.len());
        self.drafts.push(draft);
    }

    pub fn token(&mut self, token: Symbol) {
        self.push(Draft::Token(token));
    }

    pub fn run(&mut self, state: StateId, run: Symbol) {
        self.push(Draft::Run(state, run));
    }

    /// Makes the top `count` drafts the children of a new one.
    pub fn rule(&mut self, maker: Maker, symbol: SymbolId, count: usize, offset: usize) {
        let first = self.children.len();
        self.children.extend(self.stack.drain(self.stack.len() - count..));
        self.push(Draft::Rule { maker, symbol, offset, children: first..self.children.len() });
    }

    pub fn hand_back(&mut self) {
        self.input.extend(self.stack.pop());
    }

    /// Direct code hands a token back without having shifted it, so that one has no draft yet.
    pub fn shift_again(&mut self, symbol: Symbol) {
        match self.input.pop() {
            Some(draft) => self.stack.push(draft),
            None => self.token(symbol),
        }
    }

    /// The first symbol of the head holds all the body, which keeps the leaves in the order of the input.
    pub fn rewrite(&mut self, length: usize, head: &[Replacement]) {
        for (index, Replacement { symbol, .. }) in head.iter().enumerate().rev() {
            self.rule(Maker::Other(symbol.id), symbol.id, if index == 0 { length } else { 0 }, symbol.end);
            self.hand_back();
        }
    }

    pub fn pop(&mut self) {
        self.stack.pop();
    }

    /// Writes all that is on the stack, and then what is on the input if that is wanted. No draft is left.
    pub fn write(&mut self, writer: &mut Writer, vocabulary: &Vocabulary, is_input_wanted: bool) {
        let mut all = core::mem::take(self);
        if is_input_wanted {
            all.stack.extend(all.input.drain(..).rev());
        }
        for &draft in &all.stack {
            all.write_subtree(draft, writer, vocabulary);
        }
    }

    fn write_subtree(&self, top: usize, writer: &mut Writer, vocabulary: &Vocabulary) {
        let mut open = Vec::new();
        let mut height = 0;
        let mut next = Some(top);
        loop {
            match next.map(|draft| (draft, &self.drafts[draft])) {
                Some((_, Draft::Token(token))) => {
                    writer.token(*token);
                    height += 1;
                }
                Some((_, Draft::Run(state, run))) => {
                    writer.run(*state, *run);
                    height += 1;
                }
                Some((draft, Draft::Rule { children, .. })) => {
                    open.push(Open { draft, children: children.clone(), height });
                }
                None => height = open.pop().map_or(height, |rule| self.close(&rule, height, writer, vocabulary)),
            }
            let Some(innermost) = open.last_mut() else { return };
            next = innermost.children.next().map(|child| self.children[child]);
        }
    }

    /// Writes `rule`, unless it is hidden, when `height` symbols have no parent. Returns how many then have none.
    fn close(&self, rule: &Open, height: usize, writer: &mut Writer, vocabulary: &Vocabulary) -> usize {
        let Draft::Rule { maker, symbol, offset, .. } = self.drafts[rule.draft] else { return height };
        let entry = vocabulary.symbol(symbol);
        if entry.is_hidden {
            return height;
        }
        writer.rule(maker, height - rule.height);
        if entry.sees_span {
            writer.see_span_at(offset);
        }
        rule.height + 1
    }
}
