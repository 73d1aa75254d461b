//! The parser as direct code: a block for each state, with jumps in place of table lookups.
//!
//! This module picks the [`Form`] and the states that get code. `graph` makes their blocks, out of `steps`.

mod characters;
mod graph;
mod places;
mod reading;
mod resume;
mod rounds;
mod runs;
mod shared;
mod states;
mod steps;
mod suffix;
#[cfg(test)]
mod tests;
mod variants;

pub use characters::has_only_characters;
pub use states::obstacle;

use super::flow::{dispatch, structure};
use super::scanner::Scanner;
use super::{Actions, Code, lints, numbers};
use crate::tables::Tables;
use bistack_automata::StateId;
use graph::{Graph, Writer};
use proc_macro2::TokenStream;
use states::States;

/// How the states are written. A grammar gets the first form that it fits.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// As `Inlined`, with a copy of a state for each stack suffix and each next token that is known there.
    Unrolled,
    /// Each state has its own scanner and its own copies of the steps, and knows the state below it where that saves a
    /// lookup.
    Inlined,
    /// All states call the same steps. If there are still too many, those that seem least used are left to the table.
    Shared,
    /// As `Shared`, with one `match` in place of nested labels, of which there can be only so many. A jump costs more, but more
    /// states get code, and each that reads a token is a resume state. That pays with no scanner, where the table is slowest.
    Flat,
}

impl Form {
    fn shares_steps(self) -> bool {
        matches!(self, Form::Shared | Form::Flat)
    }

    /// The budget for the size of the code. A block of the inlined forms takes about ten times as long to compile.
    fn max_blocks(self) -> usize {
        match self {
            Form::Unrolled => 600,
            Form::Inlined => 800,
            Form::Shared | Form::Flat => 4_000,
        }
    }

    /// No more states than this are tried.
    fn max_states(self) -> usize {
        match self {
            Form::Unrolled => 40,
            Form::Inlined => 100,
            // A state has a block for its choice, at least one that leads to it, and a step or more.
            Form::Shared | Form::Flat => self.max_blocks() / 4,
        }
    }
}

/// `None` if the table has to do all the work. `scanner` is there if the parser may hold copies of it.
pub fn code(actions: &Actions, tables: &Tables, mut scanner: Option<&mut Scanner>) -> Option<Code> {
    let states = &States::new(actions, tables, scanner.is_some())?;
    let mut attempt = |form: Form, hot: &[StateId]| write(form, hot, actions, tables, states, scanner.as_deref_mut());

    let last_form = if states.characters.is_some() { Form::Flat } else { Form::Shared };
    for form in [Form::Unrolled, Form::Inlined, Form::Shared] {
        let can_gain = form != Form::Unrolled || suffix::has_right_operands(tables);
        if can_gain
            && form != last_form
            && states.by_heat.len() <= form.max_states()
            && let Some(code) = attempt(form, &states.by_heat)
        {
            return Some(code);
        }
    }

    // The states of the entries come first, and always have code.
    let fewest = tables.grammar.entries.len();
    let mut count = states.by_heat.len().min(last_form.max_states()).max(fewest);
    loop {
        let code = attempt(last_form, &states.by_heat[..count]);
        if code.is_some() || count == fewest {
            return code;
        }
        count = (count * 3 / 4).max(fewest);
    }
}

/// The code of the `hot` states. `None` if it would be too large.
fn write(
    form: Form,
    hot: &[StateId],
    actions: &Actions,
    tables: &Tables,
    states: &States,
    mut scanner: Option<&mut Scanner>,
) -> Option<Code> {
    let mut items = TokenStream::new();
    if let (Some(characters), Some(scanner)) = (&states.characters, scanner.as_deref_mut()) {
        items.extend([characters.items(), runs::items(&states.runs, hot, scanner)]);
    }
    let writer = Writer::new(form, hot, actions, tables, states);
    let Graph { blocks, resume_states, shared } = writer.graph(scanner.as_deref_mut())?;
    let body = if form == Form::Flat { dispatch(&blocks) } else { structure(&blocks) }?;

    let mut code = Code { items, shares_steps: form.shares_steps(), ..Code::default() };
    if states.characters.is_some() && !tables.needs.skip_rules {
        code.methods = code!(
            const HAS_GAPS: ::core::primitive::bool = false;
        );
    }
    if form.shares_steps() {
        code.parser = methods(&shared::with_exit(&body), resume_states, &code!(never));
        code.items.extend(shared.items(&states.table, scanner.as_deref()));
        return Some(code);
    }
    code.parser = methods(&body, resume_states, &code!(always));
    code.items.extend(hot.iter().map(|&state| steps::known_item(states, state)));
    if scanner.is_some() && can_leave_depth_to_replay(tables, states) {
        code.methods.extend(code!(
            const COUNTS_DEPTH: ::core::primitive::bool = false;
        ));
    }
    Some(code)
}

/// Whether nobody can tell at which step the depth is checked, and only deep input makes the stack high.
fn can_leave_depth_to_replay(tables: &Tables, states: &States) -> bool {
    let needs = tables.needs;
    let is_quiet = !needs.spans && !needs.observable_actions && !needs.telling_tokens;
    needs.can_replay() && !needs.scanner_has_memory() && is_quiet && !states.grows_without_nesting()
}

/// The methods of `DirectCode`.
fn methods(body: &TokenStream, resume_states: Vec<usize>, inline: &TokenStream) -> TokenStream {
    let (resume_states, lints) = (numbers(resume_states), lints());
    code! {
        #lints
        #[inline(always)]
        fn has_direct_code(__state: __bistack::StateId) -> ::core::primitive::bool {
            match __state.index() { #resume_states => true, _ => false }
        }

        #lints
        #[inline(#inline)]
        fn direct<'__text, __Plan: __bistack::Plan>(
            __run: &mut __bistack::Direct<'_, Self, __Plan>,
            __values: &mut Self::Values<'__text>,
            __host: &mut __bistack::Host<'__text, '_, Self>,
        ) -> ::core::result::Result<::core::convert::Infallible, __bistack::Exit> {
            let __bytes = __bistack::Input::raw(__host.source.buffer);
            #body
        }
    }
}
