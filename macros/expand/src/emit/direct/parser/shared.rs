//! Steps as functions that all states call.
//!
//! The time that LLVM takes grows faster than the size of a function, and with the number of variables that live across its
//! blocks. So the parser of a larger grammar holds only choices and calls, and its variables are in memory. Each step is a
//! small function. What decides the branches inside it is a constant there, and the numbers that it only stores are
//! arguments, so a few dozen functions serve most grammars.

use super::states::States;
use super::steps::{self, Fill, RunStep, Step};
use crate::emit::direct::scanner::Scanner;
use crate::emit::direct::{Actions, item_name, number};
use bistack_automata::util::Interner;
use bistack_automata::{StateId, SymbolId};
use bistack_formats::table::{Origin, Reduce, Table};
use proc_macro2::{Ident, TokenStream};

/// The budget for functions. A long count, as in `item{0,500}`, can ask for another in each of its states.
pub const MAX_FUNCTIONS: usize = 150;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Function {
    /// Enters a state, reads a token, and sets the mark.
    Read,
    /// The same with no scanner, after the state's run if it has one.
    ReadCharacter(Option<RunStep>),
    Shift(Option<Fill>),
    Follow(Fill),
    Fold,
    Confirm,
    Classify,
    /// Begins a reduction whose handle is empty.
    SelectNothing,
    /// The whole of such a reduction, if it has no code.
    ReduceNothing,
    Span,
    Handle,
    /// Ends a reduction, after any action.
    Reduce {
        origin: Origin,
        is_read: bool,
    },
    Leave,
    LeaveAfter,
}

/// The functions that have been called so far.
#[derive(Default)]
pub struct SharedSteps(Interner<Function>);

/// `body`, and the place that its steps go to when they fail. One `break` costs rustc less than a `?`.
pub fn with_exit(body: &TokenStream) -> TokenStream {
    code!('stop: { #body } __bistack::Err(__run.exit))
}

impl SharedSteps {
    pub fn are_too_many(&self) -> bool {
        self.0.values().len() > MAX_FUNCTIONS
    }

    /// The code that makes `state` the top state, and then `reads` a token or not.
    pub fn enter(&mut self, state: StateId, reads: bool) -> TokenStream {
        let state = number(state.index());
        if reads { self.try_call(Function::Read, &code!(__host, #state)) } else { code!(__run.stack.enter(#state);) }
    }

    /// The code that makes `state` the top state, takes its `run`, and reads a character by the table `kinds`.
    pub fn read_character(&mut self, state: StateId, run: Option<RunStep>, kinds: &Ident) -> TokenStream {
        let state = number(state.index());
        self.try_call(Function::ReadCharacter(run), &code!(__host, #state, &__direct::#kinds))
    }

    pub fn leave(&mut self) -> TokenStream {
        let leave = self.name(Function::Leave);
        code!(#leave(__run); break 'stop;)
    }

    pub fn leave_after(&mut self, head: SymbolId) -> TokenStream {
        let (leave, head) = (self.name(Function::LeaveAfter), number(head.index()));
        code!(#leave(__run, #head); break 'stop;)
    }

    pub fn call(&mut self, step: Step, actions: &Actions, states: &States) -> TokenStream {
        match step {
            Step::Shift(_, fill) => self.try_call(Function::Shift(fill), &code!()),
            Step::Follow(fill) => self.try_call(Function::Follow(fill), &code!()),
            Step::Confirm(_) => self.try_call(Function::Confirm, &code!()),
            Step::Fold(_) => {
                let fold = self.name(Function::Fold);
                code!(#fold(__run);)
            }
            Step::Classify => {
                let classify = self.name(Function::Classify);
                code!(#classify(__run, __host);)
            }
            Step::Reduce(_, reduce) => self.reduce(reduce, actions, states),
            // These are no more than calls of the grammar's code.
            Step::Evaluate(_) | Step::RightContext(_) | Step::Mark(_) => step.code(actions, states),
        }
    }

    fn reduce(&mut self, Reduce { rule, origin, head, .. }: Reduce, actions: &Actions, states: &States) -> TokenStream {
        let is_read = states.is_read[head.index()];
        let [origin_code, rule_number, head] = [origin.code(), rule.index(), head.index()].map(number);
        if origin == Origin::Back(0) && actions.reductions.needs(rule).is_none() {
            return self.try_call(Function::ReduceNothing, &code!(#rule_number, #head));
        }

        let finish = self.name(Function::Reduce { origin, is_read });
        let mut code = TokenStream::new();
        if origin == Origin::Back(0) {
            code = self.try_call(Function::SelectNothing, &code!(#head));
        }
        if let Some(needs) = actions.reductions.needs(rule) {
            let reads_handle = needs.length || needs.span || needs.symbols || actions.can_fail(rule);
            let select =
                (reads_handle && origin != Origin::Back(0)).then(|| code!(__run.locate_handle(#origin_code, #head);));
            let span = needs.span.then(|| self.name(Function::Span));
            let handle = needs.symbols.then(|| self.name(Function::Handle));
            let action = actions.of_rule_reading(rule, &code!(#span(__run)), &code!(#handle(__run)));
            code.extend(code!(if __run.acts() { #select #action }));
        }
        code.extend(code!(#finish(__run, #rule_number, #head);));
        code
    }

    fn name(&mut self, function: Function) -> TokenStream {
        let name = item_name("step", self.0.intern(function));
        code!(__direct::#name)
    }

    /// A call of a function that can stop direct code.
    fn try_call(&mut self, function: Function, arguments: &TokenStream) -> TokenStream {
        let name = self.name(function);
        code!(if !#name(__run, #arguments) { break 'stop; })
    }

    /// The functions. `scanner` is there if the parser may hold a copy of it.
    pub fn items(&self, table: &Table, scanner: Option<&Scanner>) -> TokenStream {
        let item = |(index, function): (usize, &Function)| {
            let name = item_name("step", index);
            let (parameters, rest) = function.definition(&name, table, scanner);
            code! {
                #[inline(never)]
                pub fn #name<'run, L: __bistack::Language, P: __bistack::Plan>(
                    __run: &'run mut __bistack::Direct<'_, L, P>,
                    #parameters
                ) #rest
            }
        };
        self.0.values().iter().enumerate().map(item).collect()
    }
}

impl Function {
    /// Its parameters after the first, and all that follows their list.
    fn definition(self, name: &Ident, table: &Table, scanner: Option<&Scanner>) -> (TokenStream, TokenStream) {
        let attempt = |steps: TokenStream| code!(__run.attempt(#[inline(always)] |__run| { #steps Ok(()) }));
        let fallible = |steps| {
            let attempt = attempt(steps);
            code!(-> bool { #attempt })
        };
        let top = code!(Known::NOTHING);
        match self {
            Function::ReadCharacter(run) => {
                let run = run.map(|run| {
                    let (take, is_unread) = (attempt(run.code(None, &code!(__state), table)), run.is_unread);
                    code! {
                        if !(#is_unread && __run.may_widen()) && !__run.stack.has_room() {
                            return __run.grow_and_take(move |__run| #name(__run, __host, __state, __kinds));
                        }
                        let __bytes = __bistack::Input::raw(__host.source.buffer);
                        if !#take { return false; }
                    }
                });
                let body = code!(-> bool { __run.stack.enter(__state); #run __run.read_and_mark(__host, __kinds) });
                (code!(__host: &mut __bistack::Host<'_, '_, L>, __state: usize, __kinds: &[u8; 256]), body)
            }
            Function::Read => {
                let scan = scanner.map(|_| {
                    code!(if __run.scans_inline() {
                        __run.kind = site0::<false>(__bistack::Input::raw(__host.source.buffer), &mut __run.cursor);
                    })
                });
                let can_doubt = scanner.is_none_or(Scanner::can_doubt);
                let steps =
                    code!(__run.stack.enter(__state); #scan __run.read(__host, #top, #can_doubt)?; __run.mark(#top););
                (code!(__host: &mut __bistack::Host<'_, '_, L>, __state: usize), fallible(steps))
            }
            Function::Shift(fill) => {
                let mut steps = steps::shift(None, fill, table);
                if fill.is_none() {
                    steps.extend(code!(__run.stack.clear_depth();));
                }
                let attempt = attempt(steps);
                (code!(), code!(-> bool { if __run.stack.has_room() { #attempt } else { __run.grow_and_take(#name) } }))
            }
            Function::Follow(fill) => (code!(), fallible(fill.code(table, false))),
            Function::Fold => (code!(), code!({ __run.fold(#top); })),
            Function::Confirm => (code!(), fallible(code!(__run.confirm(#top)?;))),
            Function::Classify => (
                code!(__host: &__bistack::Host<'_, '_, L>),
                code!({
                    __run.classify(__host);
                }),
            ),
            Function::SelectNothing => (code!(__head: usize), fallible(code!(__run.select(#top, 0, __head)?;))),
            Function::ReduceNothing => {
                let attempt =
                    attempt(code!(__run.select(#top, 0, __head)?; __run.locate_and_reduce(0, __rule, __head, true);));
                let retry = code!(__run.grow_and_take(move |__run| #name(__run, __rule, __head)));
                (
                    code!(__rule: usize, __head: usize),
                    code!(-> bool { if __run.stack.has_room() { #attempt } else { #retry } }),
                )
            }
            Function::Span => (code!(), code!(-> ::core::ops::Range<usize> { __run.span() })),
            Function::Handle => (code!(), code!(-> __bistack::Handle<'run> { __run.handle() })),
            Function::Reduce { origin, is_read } => {
                let origin = number(origin.code());
                let body = code!({ __run.locate_and_reduce(#origin, __rule, __head, #is_read); });
                (code!(__rule: usize, __head: usize), body)
            }
            Function::Leave => (code!(), code!({ __run.exit = __run.leave(#top); })),
            Function::LeaveAfter => (
                code!(__head: usize),
                code!({
                    __run.exit = __run.leave_after(__head);
                }),
            ),
        }
    }
}
