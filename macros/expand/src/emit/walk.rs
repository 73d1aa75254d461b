//! Code that goes through a handle from left to right, and gives each variable of a term its value.

use super::action::{self, local};
use super::{number, numbered, symbol_pattern, tuple};
use crate::lower::{Leaf, Model, Repeat, StackId, Term, Value};
use crate::reductions::{Extent, first, in_order_of_tests};
use crate::syntax::Capture;
use bistack_automata::util::CollectVec;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// The field that holds a stack.
pub fn stack(stack: StackId) -> Ident {
    numbered("stack", stack.index())
}

/// The field that holds the values of a stack's type that are on the input.
pub fn input_stack(stack: StackId) -> Ident {
    numbered("input", stack.index())
}

/// The iterator over the values that a handle has on a stack.
pub fn values(stack: StackId) -> Ident {
    numbered("values", stack.index())
}

/// How the code learns which way a term went.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Guide {
    /// From the next symbol.
    Peek,
    /// From the forks that the handle took through the term's shape.
    Shape,
    /// From the same forks, which the tracer `__way` gives.
    Tracer,
    /// There is only one way, and no symbol is looked at.
    Blind,
}

/// Writes code over the cursor `__walk` and the iterators named by [`values`].
pub struct Walker<'w, 's> {
    pub model: &'w Model<'s>,
    pub guide: Guide,
}

/// The `let` that gives a leaf's variable its value, or drops a value that has none.
pub fn take(model: &Model, leaf: &Leaf, symbol: &TokenStream, stacked: Option<TokenStream>) -> TokenStream {
    let dropped = stacked.as_ref().map(|value| quote!(let _ = #value;));
    let Some((variable, value)) = leaf.take else { return dropped.unwrap_or_default() };
    // A literal gives its text, even where it is a token with a value.
    let dropped = if value == Value::Stacked { None } else { dropped };
    let value = match value {
        Value::Unit => quote!(()),
        Value::Text => model.checked.signature.text(quote!(__host.text(#symbol))),
        Value::Character => quote!(__host.unit(#symbol)),
        Value::Stacked => stacked.unwrap_or_default(),
    };
    let variable = local(variable);
    quote!(#dropped let #variable = #value;)
}

/// What follows the `inner` statements of a capture or a scope, whose span is `span`.
pub fn close(model: &Model, term: &Term, inner: &TokenStream, extent: Extent, span: &TokenStream) -> TokenStream {
    let variable = term.own_variable().map_or(quote!(_), |own| quote::ToTokens::into_token_stream(local(own)));
    match term {
        Term::Scope(scope) => {
            let value = action::outcome(model, &scope.outcome, span, extent, &[]);
            quote!(let #variable = { #inner #value };)
        }
        Term::Capture(_, Capture::Text, _) => {
            let text = model.checked.signature.text(quote!(__host.source.text(#span)));
            quote!(#inner let #variable = #text;)
        }
        Term::Capture(_, Capture::Position, _) => {
            quote!(#inner let #variable = __values.__lines.start_of(__host.source.bytes(), #span);)
        }
        _ => {
            quote!(#inner let #variable = #span;)
        }
    }
}

impl Walker<'_, '_> {
    /// Statements that leave each variable of `term` in its local. `depth` keeps the names of marks apart.
    pub fn term(&self, term: &Term, depth: usize) -> TokenStream {
        match term {
            Term::Leaf(leaf) => {
                let step = (self.guide != Guide::Blind).then(|| quote!(let __symbol = __walk.take();));
                let stacked =
                    self.model.stack_of(leaf.set).map(values).map(|own| quote!(__bistack::present(#own.next())));
                let take = take(self.model, leaf, &quote!(__symbol), stacked);
                quote!(#step #take)
            }
            Term::Sequence(parts) => parts.iter().map(|part| self.term(part, depth)).concatenate(),
            Term::Choice(branches) => self.choice(term, branches, depth),
            Term::Repeat(repeat) => {
                let has_more = self.has_more(repeat);
                self.repeat(repeat, &has_more, &quote!(0), depth)
            }
            Term::Capture(..) | Term::Scope(_) => {
                let mark = numbered("from", depth);
                let inner = term.children().map(|inner| self.term(inner, depth + 1)).concatenate();
                let closed = close(self.model, term, &inner, Extent::Part, &quote!(__walk.span_since(#mark)));
                match term {
                    Term::Scope(scope) if !Extent::Part.needs_span(&scope.outcome) => closed,
                    _ => quote!(let #mark = __walk.at; #closed),
                }
            }
            Term::Precedence(_) | Term::Lookahead(_) => quote!(),
            Term::Noted(_, inner) => self.term(inner, depth),
        }
    }

    fn begins<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> TokenStream {
        match self.guide {
            Guide::Shape => return quote!(__walk.fork()),
            Guide::Tracer => return quote!(__way.fork()),
            Guide::Peek | Guide::Blind => {}
        }
        let symbols = symbol_pattern(&first(self.model, terms).0);
        quote!((match __walk.peek() { #symbols => true, _ => false }))
    }

    fn choice(&self, choice: &Term, branches: &[Term], depth: usize) -> TokenStream {
        let branches = match self.guide {
            Guide::Peek => in_order_of_tests(self.model, branches),
            _ => branches.iter().collect_vec(),
        };
        let branches = branches.into_iter().map(|branch| (branch, branch.variables())).collect_vec();
        let variables = choice.variables();
        let is_always = variables.iter().map(|own| branches.iter().all(|branch| branch.1.contains(own))).collect_vec();
        let mut chain = TokenStream::new();
        for (index, (branch, own)) in branches.iter().enumerate() {
            let results = variables.iter().zip(&is_always).map(|(variable, &is_always)| match local(*variable) {
                value if is_always => quote!(#value),
                value if own.contains(variable) => quote!(__bistack::Some(#value)),
                _ => quote!(__bistack::None),
            });
            let (statements, begins) = (self.term(branch, depth), self.begins([*branch]));
            let results = tuple(results);
            let block = quote!({ #statements #results });
            chain.extend(if index + 1 < branches.len() { quote!(if #begins #block else) } else { block });
        }
        let locals = variables.into_iter().map(local);
        quote!(let (#(#locals,)*) = #chain;)
    }

    /// The condition for one more round.
    fn has_more(&self, repeat: &Repeat) -> TokenStream {
        let (begins, goes_on) = (self.begins([&repeat.item]), self.begins(repeat.later_round()));
        let mut condition =
            if repeat.separator.is_some() { quote!((if __round == 0 { #begins } else { #goes_on })) } else { begins };
        if let Some(max) = repeat.max.map(number) {
            condition = quote!(__round < #max && #condition);
        }
        let min = number(repeat.min);
        if repeat.min > 0 { quote!(__round < #min || #condition) } else { condition }
    }

    /// Statements for `repeat`, which goes on while `has_more` holds for `__round`.
    pub fn repeat(&self, repeat: &Repeat, has_more: &TokenStream, capacity: &TokenStream, depth: usize) -> TokenStream {
        let list = |variable: &crate::lower::Variable| numbered("list", variable.index());
        let round = |part: &Term| {
            let (statements, variables) = (self.term(part, depth), part.variables());
            let (lists, locals) = (variables.iter().map(list), variables.iter().copied().map(local));
            match repeat.is_option {
                true => quote!(#statements #(#lists = __bistack::Some(#locals);)*),
                false => quote!(#statements #(#lists.push(#locals);)*),
            }
        };
        let (item, separator) = (round(&repeat.item), repeat.separator.iter().map(round));
        let variables = repeat.later_round().flat_map(Term::variables).collect_vec();
        let (lists, locals): (Vec<_>, Vec<_>) = variables.iter().map(|own| (list(own), local(*own))).unzip();
        let results = tuple(&lists);
        let empty =
            if repeat.is_option { quote!(__bistack::None) } else { quote!(__bistack::Vec::with_capacity(#capacity)) };
        quote! {
            let (#(#locals,)*) = {
                #(let mut #lists = #empty;)*
                let mut __round = 0usize;
                while #has_more {
                    #(if __round > 0 { #separator })*
                    #item
                    __round += 1;
                }
                #results
            };
        }
    }
}
