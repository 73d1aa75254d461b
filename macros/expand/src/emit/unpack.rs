//! Code for the common handle, in which each value is at a known distance from one end: it pops, and walks nothing.

use super::action::{Extent, local};
use super::reduction::Needs;
use super::walk::{self, Guide, Walker, stack};
use super::{number, numbered, tuple};
use crate::lower::{Leaf, Model, Repeat, StackId, Term, Value};
use bistack_automata::util::{Arrange, CollectVec};
use proc_macro2::TokenStream;
use quote::quote;

/// A leaf, a choice or a repetition that is in no other choice or repetition.
struct Piece<'t> {
    term: &'t Term,
    length: Option<usize>,
}

struct Unpacker<'u, 's> {
    model: &'u Model<'s>,
    pieces: Vec<Piece<'u>>,
    /// The index of the next piece.
    next: usize,
    needs: Needs,
}

/// Statements that leave each variable of `body` in its local, and what they need. `None` if the handle must be walked.
pub fn unpack(model: &Model, body: &Term) -> Option<(TokenStream, Needs)> {
    let mut unpacker = Unpacker { model, pieces: Vec::new(), next: 0, needs: Needs::default() };
    unpacker.add_pieces(body);
    let mut statements = TokenStream::new();
    for index in (0..unpacker.pieces.len()).rev() {
        statements.extend(unpacker.pop(index)?);
    }
    statements.extend(unpacker.build(body)?);
    Some((statements, unpacker.needs))
}

impl Model<'_> {
    /// The stack of each leaf of `term` that has one.
    pub fn stacks_in(&self, term: &Term) -> Vec<StackId> {
        let mut stacks = Vec::new();
        term.for_each_leaf(&mut |leaf| stacks.extend(self.stack_of(leaf.set)));
        stacks
    }
}

impl<'u> Unpacker<'u, '_> {
    fn add_pieces(&mut self, term: &'u Term) {
        match term {
            Term::Leaf(_) | Term::Choice(_) | Term::Repeat(_) => {
                self.pieces.push(Piece { term, length: term.fixed_length() })
            }
            _ => term.children().for_each(|part| self.add_pieces(part)),
        }
    }

    fn length(&self, pieces: std::ops::Range<usize>) -> Option<usize> {
        self.pieces[pieces].iter().map(|piece| piece.length).sum()
    }

    /// The index in the handle at which the piece at `index` begins.
    fn position(&mut self, index: usize) -> Option<TokenStream> {
        self.needs.symbols = true;
        if let Some(before) = self.length(0..index).map(number) {
            return Some(quote!(#before));
        }
        let after = number(self.length(index..self.pieces.len())?);
        Some(quote!(__handle.body.len() - #after))
    }

    /// Takes the values of the piece at `index` off their stacks.
    fn pop(&mut self, index: usize) -> Option<TokenStream> {
        match self.pieces[index].term {
            term if !term.is_read() && self.model.stacks_in(term).is_empty() => Some(quote!()),
            Term::Leaf(leaf) => {
                let (stack, value) = (self.model.stack_of(leaf.set).map(stack).into_iter(), numbered("piece", index));
                Some(quote!(#(let #value = __bistack::pop(&mut __values.#stack);)*))
            }
            Term::Repeat(repeat) => self.pop_repeat(repeat, index),
            _ => None,
        }
    }

    /// For a repetition whose rounds are all alike, so that the length of the handle gives their number.
    fn pop_repeat(&mut self, repeat: &Repeat, index: usize) -> Option<TokenStream> {
        let model = self.model;
        let mut is_irregular = |term: &Term| match term {
            Term::Leaf(Leaf { take, .. }) => take.is_some_and(|take| take.1 != Value::Stacked),
            Term::Scope(scope) => scope.outcome.action.is_some(),
            Term::Choice(_) | Term::Repeat(_) | Term::Capture(..) => true,
            Term::Sequence(_) | Term::Precedence(_) | Term::Lookahead(_) => false,
        };
        let is_plain = |own: &Term| !own.is_read() && model.stacks_in(own).is_empty();
        if repeat.item.any(&mut is_irregular) || !repeat.separator.iter().all(is_plain) {
            return None;
        }
        let separator = repeat.separator.as_ref().map_or(Some(0), Term::fixed_length)?;
        let round = number(repeat.item.fixed_length().filter(|&length| length > 0)? + separator);
        let others = number(self.length(0..index)? + self.length(index + 1..self.pieces.len())?);
        let (separator, mut stacks) = (number(separator), model.stacks_in(&repeat.item));
        self.needs.length = true;
        let count = quote!(let __count = __bistack::rounds(__length - #others, #round, #separator););
        if let (&[only], &[variable], false) = (&*stacks, &*repeat.item.variables(), has_scope(&repeat.item)) {
            let (stack, variable) = (stack(only), local(variable));
            return Some(match repeat.is_option {
                true => {
                    quote!(#count let #variable = if __count > 0 { __values.#stack.pop() } else { __bistack::None };)
                }
                false => quote!(#count let #variable = __bistack::list(&mut __values.#stack, __count);),
            });
        }
        stacks.arrange();
        let drains = stacks.chunk_by(PartialEq::eq).map(|same| {
            let (values, stack, each) = (walk::values(same[0]), stack(same[0]), number(same.len()));
            quote!(let mut #values = __bistack::drain(&mut __values.#stack, __count * #each);)
        });
        let bare = Repeat { separator: None, ..repeat.clone() };
        let rounds =
            Walker { model, guide: Guide::Blind }.repeat(&bare, &quote!(__round < __count), &quote!(__count), 0);
        let locals = repeat.item.variables().into_iter().map(local).collect_vec();
        let results = tuple(&locals);
        Some(quote!(#count let (#(#locals,)*) = { #(#drains)* #rounds #results };))
    }

    /// Makes the variables out of what was popped, from left to right.
    fn build(&mut self, term: &Term) -> Option<TokenStream> {
        let from = self.next;
        match term {
            Term::Leaf(leaf) => {
                self.next += 1;
                let reads_text = matches!(leaf.take, Some((_, Value::Text | Value::Character)));
                let position = if reads_text { self.position(from)? } else { quote!() };
                let stacked =
                    self.model.stack_of(leaf.set).map(|_| numbered("piece", from)).map(|piece| quote!(#piece));
                Some(walk::take(self.model, leaf, &quote!(__handle.body[#position]), stacked))
            }
            Term::Choice(_) | Term::Repeat(_) => {
                self.next += 1;
                Some(quote!())
            }
            Term::Sequence(_) | Term::Precedence(_) | Term::Lookahead(_) => {
                term.children().map(|part| self.build(part)).collect()
            }
            Term::Capture(..) | Term::Scope(_) => {
                let inner = term.children().map(|part| self.build(part)).collect::<Option<_>>()?;
                let mut is_known = true;
                let extent = if self.is_whole(from) { Extent::Handle } else { Extent::Part };
                let closed = walk::close(self.model, term, &inner, extent, || {
                    self.span(from).unwrap_or_else(|| {
                        is_known = false;
                        quote!()
                    })
                });
                is_known.then_some(closed)
            }
        }
    }

    /// Whether the pieces from `from` up to the next are all that there are.
    fn is_whole(&self, from: usize) -> bool {
        from == 0 && self.next == self.pieces.len()
    }

    /// The span of the pieces from `from` up to the next.
    fn span(&mut self, from: usize) -> Option<TokenStream> {
        if self.is_whole(from) {
            self.needs.span = true;
            return Some(quote!(__start..__end));
        }
        let (from, to) = (self.position(from)?, self.position(self.next)?);
        Some(quote!(__bistack::span_of(__handle.body, __handle.start, #from..#to)))
    }
}

fn has_scope(term: &Term) -> bool {
    term.any(&mut |term| matches!(term, Term::Scope(_)))
}
