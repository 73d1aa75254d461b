//! The steps that a direct parser is made of, and the Rust for each.

use super::states::{Arrivals, States};
use crate::emit::direct::{Actions, item_name, number};
use bistack_automata::{StateId, SymbolId};
use bistack_formats::table::{Edge, Origin, Reduce, Shortcut, Table};
use proc_macro2::TokenStream;
use quote::ToTokens;

/// The top state, or `None` in code that several share.
pub type Top = Option<StateId>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Step {
    /// Notes the place to go back to, should the token at hand turn out to be wrong.
    Mark(StateId),
    /// Pushes the token at hand, and fills in its frame.
    Shift(Top, Option<Fill>),
    /// Fills in the top frame after a reduction.
    Follow(Fill),
    Fold(Top),
    /// Gives the token just shifted its value. `None` stands for those that have no action.
    Evaluate(Option<SymbolId>),
    /// Sees the token at hand as a right context. As with the table it gets its value now, which waits on the input.
    RightContext(Option<SymbolId>),
    /// Makes sure that the token at hand will be shifted.
    Confirm(Top),
    Reduce(Top, Reduce),
    /// Asks the guards again.
    Classify,
}

/// The constant that describes `top`.
pub fn known(top: Top) -> TokenStream {
    match top.map(|state| item_name("S", state.index())) {
        Some(name) => code!(__direct::#name),
        None => code!(__bistack::Known::NOTHING),
    }
}

/// The item for that constant.
pub fn known_item(states: &States, state: StateId) -> TokenStream {
    let arrivals = &states.arrivals[state.index()];
    let symbol = match *arrivals.symbols {
        [only] => {
            let only = number(only.index());
            code!(Some(#only))
        }
        _ => code!(None),
    };
    let (name, index) = (item_name("S", state.index()), number(state.index()));
    let Arrivals { has_slot, nests, .. } = arrivals;
    let has_gotos = states.has_gotos[state.index()];
    let facts = code!(symbol: #symbol, has_slot: #has_slot, nests: #nests, has_gotos: #has_gotos);
    code!(pub const #name: Known = Known { state: Some(#index), #facts };)
}

impl Step {
    pub fn code(self, actions: &Actions, states: &States) -> TokenStream {
        match self {
            Step::Mark(state) => {
                let top = known(Some(state));
                code!(__run.mark(#top);)
            }
            Step::Shift(top, fill) => shift(top, fill, &states.table),
            Step::Follow(fill) => fill.code(&states.table, false),
            Step::Fold(top) => {
                let top = known(top);
                code!(__run.fold(#top);)
            }
            Step::Evaluate(token) => evaluate(actions, token),
            Step::RightContext(token) => right_context(actions, token),
            Step::Confirm(top) => {
                let top = known(top);
                code!(__run.confirm(#top)?;)
            }
            Step::Reduce(top, reduce) => reduction(actions, states, top, reduce),
            Step::Classify => code!(__run.classify(__host);),
        }
    }
}

pub fn shift(top: Top, fill: Option<Fill>, table: &Table) -> TokenStream {
    let (top, fill) = (known(top), fill.map(|fill| fill.code(table, true)));
    code!(__run.shift(#top)?; #fill)
}

/// Shifts all the characters that come next and that a state loops on, as one symbol.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RunStep {
    /// The number of the set of their bytes.
    pub set: usize,
    pub symbol: SymbolId,
    pub fill: Option<Fill>,
    pub folds: bool,
    /// Whether no rule that it can be in reads more of its handle than the span.
    pub is_unread: bool,
}

impl RunStep {
    /// `state` is an expression for the number of the state.
    pub fn code(self, top: Top, state: &impl ToTokens, table: &Table) -> TokenStream {
        let (end_of_run, symbol, folds) = (item_name("end_of_run", self.set), number(self.symbol.index()), self.folds);
        // Shared steps are inside the module.
        let (module, top) = (top.map(|_| code!(__direct::)), known(top));
        let fill = match self.fill {
            Some(fill) => fill.code(table, true),
            None => code!(__run.stack.clear_depth();),
        };
        let fold = folds.then(|| code!(__run.fold(#top);));
        let widen = self.is_unread.then(|| code!(if __run.may_widen() { __run.widen(#symbol, __end); } else));
        code!(if let (true, __bistack::Some(__end)) = (__run.takes_runs(), #module #end_of_run(__bytes, __run.cursor.end)) {
            #widen {
                __run.shift_run(__host, #top, (#state, #symbol), __end, #folds)?;
                #fill
                #fold
            }
        })
    }
}

/// Whether the first slot of the frame that `edge` pushes points to the frame below it.
pub fn opens_slot(Edge { slots, shortcut, .. }: Edge) -> bool {
    slots != 0 && !shortcut.needs_lists() && shortcut.slot() == Origin::Back(0)
}

/// How an edge fills in the frame that it pushes. The lists are 0 where the shortcut says all.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Fill {
    shortcut: Shortcut,
    slots: usize,
    parents: usize,
}

impl Fill {
    pub fn of(Edge { shortcut, slots, parents, .. }: Edge) -> Self {
        if shortcut.needs_lists() { Fill { shortcut, slots, parents } } else { Fill { shortcut, slots: 0, parents: 0 } }
    }

    pub fn code(self, table: &Table, is_shift: bool) -> TokenStream {
        if self.shortcut.needs_lists() {
            let lists = edge_lists(table, self);
            return code!(__run.follow_lists(#lists, #is_shift)?;);
        }
        let bits = number(self.shortcut.bits());
        code!(__run.follow(#bits, #is_shift)?;)
    }
}

fn edge_lists(table: &Table, Fill { shortcut, slots, parents }: Fill) -> TokenStream {
    let codes = |list| {
        let codes = table.lists.list(list).map(number);
        code!(&[#(#codes),*])
    };
    let (slots, parents) = (table.lists.list(slots).map(codes), codes(parents));
    let parents = if shortcut.nests() { code!(__bistack::Some(#parents)) } else { code!(__bistack::None) };
    code!(__bistack::EdgeLists { slots: &[#(#slots),*], parents: #parents })
}

fn evaluate(actions: &Actions, token: Option<SymbolId>) -> TokenStream {
    let Some(token) = token else { return code!(__run.hold(false);) };
    let action = actions.of_token(token);
    if actions.model.is_context_free() {
        return code!(if __run.acts() { #action });
    }
    let take_back = transfer(token, false);
    code!(let __was_held = __run.hold(false); if __run.acts() { if __was_held { #take_back } else { #action } })
}

fn right_context(actions: &Actions, token: Option<SymbolId>) -> TokenStream {
    let Some(token) = token else { return code!(__run.hold(true);) };
    let (action, put_aside) = (actions.of_token(token), transfer(token, true));
    code!(if !__run.hold(true) && __run.acts() { #action #put_aside })
}

/// Moves the value of `token` to the input, or back.
fn transfer(token: SymbolId, to_input: bool) -> TokenStream {
    let token = number(token.index());
    code!(<Self as __bistack::Language>::transfer(__values, __bistack::SymbolId::new(#token), #to_input);)
}

fn reduction(actions: &Actions, states: &States, top: Top, Reduce { rule, origin, head, .. }: Reduce) -> TokenStream {
    let action = actions.of_rule(rule).map(|action| code!(if __run.acts() { #action }));
    let is_read = states.is_read[head.index()];
    let top = known(top);
    let [origin, rule, head] = [origin.code(), rule.index(), head.index()].map(number);
    code!(__run.select(#top, #origin, #head)?; #action __run.reduce(#rule, #is_read);)
}
