//! Records the reductions of a parse, and lays them out as a tree.

use super::{Entry, Role, Tree};
use crate::ground::ids::{RuleId, SymbolId};
use crate::ground::symbol::{Handle, Replacement, Symbol};
use crate::ground::text::Input;
use crate::ground::vocabulary::Vocabulary;
use crate::jobs::grammar::Language;
use crate::parser::Sink;
use alloc::vec::Vec;
use core::convert::Infallible;
use core::ops::Range;

/// A node as the parse makes it: after its children.
#[derive(Debug)]
struct Draft {
    symbol: SymbolId,
    role: Role,
    /// From its first token to its last. If it has none, a rule has the empty span that its action sees.
    span: Range<usize>,
    /// Its part of [`Builder::children`].
    children: Range<usize>,
}

/// The sink that makes a tree. Numbers are indices of drafts.
#[derive(Debug, Default)]
pub(crate) struct Builder {
    drafts: Vec<Draft>,
    children: Vec<usize>,
    stack: Vec<usize>,
    input: Vec<usize>,
}

impl Sink for Builder {
    type Failure = Infallible;

    const FOLDS: bool = false;

    fn shift(&mut self, token: Symbol) -> Result<(), Infallible> {
        let (role, span) = if token.made_up { (Role::Inserted, 0..0) } else { (Role::Token, token.span()) };
        self.push(Draft { symbol: token.id, role, span, children: 0..0 });
        Ok(())
    }

    fn reduce(&mut self, _rule: RuleId, head: SymbolId, handle: Handle) -> Result<(), Infallible> {
        self.gather(head, handle.body.len(), handle.start);
        Ok(())
    }

    fn hand_back(&mut self, _symbol: Symbol) {
        self.input.extend(self.stack.pop());
    }

    fn shift_again(&mut self, _symbol: Symbol) {
        self.stack.extend(self.input.pop());
    }

    /// The first symbol of the head holds all the body, which keeps the leaves in the order of the input.
    fn rewrite(&mut self, _rule: RuleId, body: &[Symbol], head: &[Replacement]) -> Result<(), Infallible> {
        for (index, replacement) in head.iter().enumerate().rev() {
            self.gather(replacement.symbol.id, if index == 0 { body.len() } else { 0 }, replacement.symbol.end);
            self.hand_back(replacement.symbol);
        }
        Ok(())
    }

    fn discard(&mut self, _symbol: Symbol) {
        self.stack.pop();
    }
}

impl Builder {
    fn push(&mut self, draft: Draft) {
        self.stack.push(self.drafts.len());
        self.drafts.push(draft);
    }

    /// Makes one node for `root` of all that a parse has left which did not get to the end, and returns where that ends.
    pub fn abandon(&mut self, root: SymbolId) -> usize {
        self.stack.extend(self.input.drain(..).rev());
        self.gather(root, self.stack.len(), 0);
        self.drafts.last().map_or(0, |root| root.span.end)
    }

    /// Makes the top `count` drafts the children of a new one, which sits at `position` if it has no token.
    fn gather(&mut self, symbol: SymbolId, count: usize, position: usize) {
        let first = self.children.len();
        self.children.extend(self.stack.drain(self.stack.len() - count..));
        let mut spans =
            self.children[first..].iter().map(|&child| &self.drafts[child].span).filter(|span| !span.is_empty());
        let span = spans.next().map_or(position..position, |first| first.start..spans.next_back().unwrap_or(first).end);
        self.push(Draft { symbol, role: Role::Rule, span, children: first..self.children.len() });
    }

    /// The tree of an accepted `input`. `cuts` are the places, ascending, at which text between tokens is divided.
    pub fn finish<'i, L: Language>(
        self,
        input: &'i L::Input,
        cuts: &[usize],
        deleted: &[Range<usize>],
    ) -> Tree<'i, L::Kind, L::Input> {
        Tree {
            vocabulary: &L::TABLES.vocabulary,
            kinds: L::KINDS,
            input,
            entries: self.lay_out(&L::TABLES.vocabulary, input.raw().len(), cuts, deleted),
        }
    }

    fn lay_out(&self, vocabulary: &Vocabulary, length: usize, cuts: &[usize], deleted: &[Range<usize>]) -> Vec<Entry> {
        let mut layout =
            Layout { entries: Vec::with_capacity(self.drafts.len() + cuts.len()), position: 0, cuts, deleted };
        let root = &self.drafts[self.stack[0]];
        layout.add(root.symbol, Role::Rule, 0..length, 0);
        let mut open = alloc::vec![(0, root.children.clone())];
        while let Some((parent, children)) = open.last_mut() {
            let Some(child) = children.next().map(|child| &self.drafts[self.children[child]]) else {
                let parent = *parent;
                open.pop();
                if open.is_empty() {
                    layout.skip_to(length, 0);
                }
                layout.entries[parent].next = layout.entries.len();
                continue;
            };
            if child.role == Role::Rule && vocabulary.symbol(child.symbol).is_hidden {
                let parent = *parent;
                open.push((parent, child.children.clone()));
                continue;
            }
            if !child.span.is_empty() {
                layout.skip_to(child.span.start, *parent);
            }
            // An action runs before the next token is known, so it sees an empty rule at the end of the symbol before it.
            let keeps_span = !child.span.is_empty() || vocabulary.symbol(child.symbol).sees_span;
            let span = if keeps_span { child.span.clone() } else { layout.position..layout.position };
            layout.add(child.symbol, child.role, span, *parent);
            open.push((layout.entries.len() - 1, child.children.clone()));
        }
        layout.entries
    }
}

struct Layout<'l> {
    entries: Vec<Entry>,
    /// The end of the last leaf.
    position: usize,
    cuts: &'l [usize],
    deleted: &'l [Range<usize>],
}

impl Layout<'_> {
    fn add(&mut self, symbol: SymbolId, role: Role, span: Range<usize>, parent: usize) {
        if role != Role::Rule {
            self.position = span.end;
        }
        self.entries.push(Entry { symbol, role, span, parent, next: self.entries.len() + 1 });
    }

    fn skip_to(&mut self, end: usize, parent: usize) {
        while self.position < end {
            self.cuts = &self.cuts[self.cuts.iter().take_while(|&&cut| cut <= self.position).count()..];
            let cut = self.cuts.first().map_or(end, |&cut| cut.min(end));
            let deleted = self.deleted.get(self.deleted.partition_point(|span| span.end <= self.position));
            match deleted.filter(|span| span.start <= self.position) {
                Some(span) => self.add(SymbolId::ERROR, Role::Deleted, self.position..span.end.min(end), parent),
                None => self.add(SymbolId::EOI, Role::Skipped, self.position..cut, parent),
            }
        }
    }
}
