//! Code for the common handle, in which each value is at a known distance from one end: it pops, and walks nothing.

use super::action::local;
use super::walk::{self, Guide, Walker, stack};
use super::{number, numbered, tuple};
use crate::lower::{Model, Repeat, Term};
use crate::reductions::{Pop, Position, Rounds, Stretch, Take, Unpacking};
use bistack_automata::util::{Arrange, CollectVec};
use proc_macro2::TokenStream;
use quote::quote;

/// Statements that leave each variable of a body in its local.
pub fn unpack(model: &Model, unpacking: &Unpacking) -> TokenStream {
    let mut statements = TokenStream::new();
    for pop in &unpacking.pops {
        statements.extend(match pop {
            Pop::Value { piece, stack: id } => {
                let (stack, value) = (stack(*id), numbered("piece", *piece));
                quote!(let #value = __bistack::pop(&mut __values.#stack);)
            }
            Pop::Rounds(rounds) => pop_rounds(model, rounds),
        });
    }
    statements.extend(take_all(model, &unpacking.takes));
    statements
}

fn pop_rounds(model: &Model, rounds: &Rounds) -> TokenStream {
    let repeat = rounds.repeat;
    let (others, round, separator) = (number(rounds.others), number(rounds.round), number(rounds.separator));
    let count = quote!(let __count = __bistack::rounds(__length - #others, #round, #separator););
    let mut stacks = model.stacks_in(&repeat.item);
    let has_scope = repeat.item.any(&mut |term| matches!(term, Term::Scope(_)));
    if let (&[only], &[variable], false) = (&*stacks, &*repeat.item.variables(), has_scope) {
        let (stack, variable) = (stack(only), local(variable));
        return match repeat.is_option {
            true => quote!(#count let #variable = if __count > 0 { __values.#stack.pop() } else { __bistack::None };),
            false => quote!(#count let #variable = __bistack::list(&mut __values.#stack, __count);),
        };
    }

    stacks.arrange();
    let drains = stacks.chunk_by(PartialEq::eq).map(|same| {
        let (values, stack, each) = (walk::values(same[0]), stack(same[0]), number(same.len()));
        quote!(let mut #values = __bistack::drain(&mut __values.#stack, __count * #each);)
    });
    let bare = Repeat { separator: None, ..repeat.clone() };
    let rounds = Walker { model, guide: Guide::Blind }.repeat(&bare, &quote!(__round < __count), &quote!(__count), 0);
    let locals = repeat.item.variables().into_iter().map(local).collect_vec();
    let results = tuple(&locals);
    quote!(#count let (#(#locals,)*) = { #(#drains)* #rounds #results };)
}

/// Makes the variables out of what was popped.
fn take_all(model: &Model, takes: &[Take]) -> TokenStream {
    let mut statements = TokenStream::new();
    for take in takes {
        statements.extend(match take {
            Take::Leaf { leaf, piece, position } => {
                let (value, position) = (numbered("piece", *piece), position.map(index));
                let stacked = model.stack_of(leaf.set).map(|_| quote!(#value));
                walk::take(model, leaf, &quote!(__handle.body[#position]), stacked)
            }
            Take::Enclosing { term, inner, extent, span } => {
                let span = span.map(span_of).unwrap_or_default();
                walk::close(model, term, &take_all(model, inner), *extent, &span)
            }
        });
    }
    statements
}

fn index(position: Position) -> TokenStream {
    match position {
        Position::FromStart(before) => quote::ToTokens::into_token_stream(number(before)),
        Position::FromEnd(after) => {
            let after = number(after);
            quote!(__handle.body.len() - #after)
        }
    }
}

fn span_of(stretch: Stretch) -> TokenStream {
    let Stretch::Between(from, to) = stretch else { return quote!(__start..__end) };
    let (from, to) = (index(from), index(to));
    quote!(__bistack::span_of(__handle.body, __handle.start, #from..#to))
}
