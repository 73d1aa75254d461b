//! A top-down program as direct code.
//!
//! All that the program does between two tokens is worked out here for each token, so the code makes one choice a token.
//! Calls are written out while the budget lasts. Those that are left keep their return points on the heap.

use super::flow::{Block, Exit, flat, structure};
use super::scanner::Scanner;
use super::{Actions, Code, grouped, lints, number, numbers};
use crate::tables::{Tables, TopDown, Usage};
use bistack_automata::top_down::{Op, Program};
use bistack_automata::util::{BitSet, CollectVec, Interner, Set};
use bistack_automata::{RuleId, SymbolId};
use bistack_formats::needs::Reads;
use proc_macro2::{Literal, TokenStream};

/// How many calls may be written out inside each other, and how many blocks that may make. The last always fits.
const BUDGETS: [(usize, usize); 3] = [(12, 500), (2, 1_500), (0, usize::MAX)];
/// A program with more blocks than this calls one scanner from all places.
const MAX_SITES: usize = 500;
const MAX_DRAFTS: usize = 3;

/// The rest of an action part.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Part {
    ops: Vec<Op>,
    /// The statement whose call it waits for, which tells apart two calls that have the same left to do.
    callee: Option<usize>,
}

/// What is left to do: a part for each open rule whose call is written out, the innermost last.
type Continuation = Vec<Part>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Step {
    /// Pushes the token at hand, with its value if it is one that has an action.
    Shift(Option<SymbolId>),
    Begin(usize),
    Reduce(RuleId),
    /// Stores the return point with this number.
    Call(usize),
    Returned(usize),
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Start,
    /// Goes on here, and whether the next token is at hand.
    At(Continuation, bool),
    /// Goes to the first block if the tokens after the one at hand pass the tests of a statement, or else to the second.
    Peek(usize, usize, usize),
    /// Goes on at the return point on top.
    Return(bool),
    Then(Step, usize),
    Accept,
    Refuse,
}

struct Writer<'w, 's> {
    actions: &'w Actions<'w, 's>,
    program: &'w Program,
    /// Whether the program also runs without its actions.
    has_trial: bool,
    /// Absent if all tokens come from the scanner's step.
    scanner: Option<&'w mut Scanner<'s>>,
    most_inlined: usize,
    is_small: bool,
    keys: Interner<Key>,
    returns: Interner<Continuation>,
    /// The calls that were found inside themselves. Each cuts a cycle, so that no other has to.
    recursions: &'w mut Set<Part>,
}

pub fn code<'s>(
    actions: &Actions<'_, 's>,
    tables: &Tables,
    top_down: &TopDown,
    mut scanner: Option<&mut Scanner<'s>>,
) -> Code {
    let program = &top_down.with_calls;
    let mut recursions = Set::default();
    let body = BUDGETS.into_iter().find_map(|(most_inlined, limit)| {
        let mut draft = || {
            let known = recursions.len();
            let (keys, returns) = Default::default();
            let (scanner, is_small) = (scanner.as_deref_mut(), limit <= MAX_SITES);
            let writer = Writer {
                actions,
                program,
                has_trial: top_down.usage == Usage::AfterTrial,
                scanner,
                most_inlined,
                is_small,
                keys,
                returns,
                recursions: &mut recursions,
            };
            (writer.blocks(limit), recursions.len() == known)
        };
        // A draft that finds a recursion has written it out once too often.
        let (blocks, _) =
            (1..=MAX_DRAFTS).find_map(|count| Some(draft()).filter(|draft| draft.1 || count == MAX_DRAFTS))?;
        let blocks = blocks?;
        structure(&blocks).or_else(|| (most_inlined == 0).then(|| flat(&blocks)))
    });

    let chart = (!tables.pilot.conflicts.is_empty()).then(|| Literal::byte_string(&top_down.chart)).into_iter();
    let reads = match actions.reductions.tracking(actions.model) {
        Reads::Nothing => code!(Nothing),
        Reads::Height => code!(Height),
        Reads::Symbols => code!(Symbols),
    };
    let has_trial = top_down.usage == Usage::AfterTrial;
    let lints = lints();
    let methods = code! {
        const TOP_DOWN: ::core::option::Option<__bistack::Reads> = __bistack::Some(__bistack::Reads::#reads);
        const TOP_DOWN_TRIAL: ::core::primitive::bool = #has_trial;
        #(const CHART: ::core::option::Option<&'static __bistack::Chart<'static>> = __bistack::Some(&__bistack::Chart::new(#chart));)*
    };
    let program = code! {
        #lints
        #[inline(always)]
        fn predict<'__text>(
            __run: &mut __bistack::Prediction<'_, Self>,
            __values: &mut Self::Values<'__text>,
            __host: &mut __bistack::Host<'__text, '_, Self>,
        ) -> ::core::result::Result<(), __bistack::Exit> {
            let __bytes = __bistack::Input::raw(__host.source.buffer);
            #body
        }
    };
    Code { methods, program, ..Code::default() }
}

impl Part {
    fn new(ops: Vec<Op>) -> Self {
        Part { ops, callee: None }
    }
}

impl Writer<'_, '_> {
    fn blocks(mut self, limit: usize) -> Option<Vec<Block>> {
        let (mut blocks, mut returning) = (Vec::new(), Vec::new());
        self.keys.intern(Key::Start);
        while blocks.len() < self.keys.values().len() {
            while let Some(key) = self.keys.values().get(blocks.len()).cloned() {
                if let Key::Return(has_token) = key {
                    returning.push((blocks.len(), has_token));
                }
                blocks.push(self.block(key));
                if blocks.len() > limit {
                    return None;
                }
            }
            // A return can go to any return point, and those are known only now.
            for &(block, has_token) in &returning {
                let mut arms = Vec::new();
                for (point, rest) in self.returns.values().to_vec().into_iter().enumerate() {
                    let step = Step::Returned(rest.len());
                    let resumed = self.keys.intern(Key::At(rest, has_token));
                    arms.push((point, self.keys.intern(Key::Then(step, resumed))));
                }
                blocks[block] = Block::choose(code!(__run.take_point()), grouped(arms), None);
            }
        }
        Some(blocks)
    }

    fn check_depth(&self) -> TokenStream {
        let written_out = number(self.most_inlined + 1);
        code!(__run.check_depth(__host, #written_out)?;)
    }

    fn block(&mut self, key: Key) -> Block {
        match key {
            Key::Start => {
                let start = |entry| (entry, self.keys.intern(Key::At(vec![Part::new(vec![Op::Go(entry)])], false)));
                let starts = (0..self.program.entries).map(start).collect_vec();
                Block { code: self.check_depth(), ..Block::choose(code!(__run.entry()), grouped(starts), None) }
            }
            Key::At(rest, has_token) => self.at(rest, has_token),
            Key::Peek(statement, success, failure) => {
                let tests = &self.program.statements[statement].tests[1..];
                let sets = tests.iter().map(|set| numbers(set.iter().map(|token| token.index())));
                let distances = (1..).map(number);
                let holds = code!((#(match __run.peek(__host, #distances) { #sets => true, _ => false })&&*));
                Block {
                    code: TokenStream::new(),
                    exit: Exit::Match(holds, vec![(code!(true), success), (code!(_), failure)]),
                }
            }
            Key::Return(_) => Block::default(),
            Key::Then(step, next) => Block::jump(self.code_of(step), next),
            Key::Accept => {
                let check = self.check_depth();
                Block::leave(code!(#check return __bistack::Ok(());))
            }
            Key::Refuse => Block::leave(code!(return __bistack::Err(__bistack::Exit::Unexpected);)),
        }
    }

    fn code_of(&self, step: Step) -> TokenStream {
        let model = self.actions.model;
        match step {
            Step::Shift(token) => {
                let action = token.map(|token| self.unless_trial(self.actions.of_token(token)));
                code!(__run.shift(); #action)
            }
            Step::Begin(back) => code!(__run.begin(#back);),
            Step::Reduce(rule) => {
                let production = &model.productions[rule.index()];
                let head = number(production.symbol().map_or(0, |head| model[head][0].index()));
                let length = production.body.fixed_length().map_or(code!(None), |length| code!(Some(#length)));
                let action = self.actions.of_rule(rule).map(|action| self.unless_trial(action));
                code!(__run.select(__bistack::#length); #action __run.reduce(#head);)
            }
            Step::Call(point) => {
                let rules = self.returns.values()[point].len();
                let (point, check) = (number(point), self.check_depth());
                code!(__run.call(#point, #rules); #check)
            }
            Step::Returned(rules) => code!(__run.returned(#rules);),
        }
    }

    fn unless_trial(&self, action: TokenStream) -> TokenStream {
        if self.has_trial { code!(if __run.acts() { #action }) } else { action }
    }

    /// The code that takes the next token in hand.
    fn read(&mut self, wanted: &BitSet) -> TokenStream {
        let Some(scanner) = &mut self.scanner else { return code!(__run.read(__host);) };
        let scan = scanner.call(self.is_small.then_some(wanted));
        if scanner.can_doubt() { code!(#scan __run.make_sure(__host);) } else { scan }
    }

    fn at(&mut self, rest: Continuation, has_token: bool) -> Block {
        if let Some(block) = self.run(rest.clone(), None, has_token) {
            return Block::jump(TokenStream::new(), block);
        }
        let refusal = self.keys.intern(Key::Refuse);
        let terminals = self.actions.model.terminals;
        let tokens = (0..terminals).filter(|&token| token != SymbolId::ERROR.index());
        let arms = tokens.filter_map(|token| Some((token, self.run(rest.clone(), Some(SymbolId::new(token)), true)?)));
        let arms = arms.filter(|arm| arm.1 != refusal).collect_vec();
        let wanted = BitSet::of(terminals, arms.iter().map(|arm| arm.0));
        let code = if has_token { TokenStream::new() } else { self.read(&wanted) };
        Block { code, ..Block::choose(code!(__run.kind), grouped(arms), Some(refusal)) }
    }

    /// Takes from `rest`, which has just had a call added, what must be left to a return point.
    fn take_stored(&mut self, rest: &mut Continuation) -> Continuation {
        let Some((newest, older)) = rest.split_last() else { return Vec::new() };
        if older.contains(newest) {
            self.recursions.insert(newest.clone());
        }
        let count = match self.recursions.contains(newest) {
            _ if rest.len() > self.most_inlined => rest.len(),
            true => older.len(),
            false => 0,
        };
        rest.drain(..count).collect_vec()
    }

    /// The block that does all up to the next token, if `token` is the one at hand. Without that it stops at the first
    /// test, and is `None` if it has done nothing by then.
    fn run(&mut self, mut rest: Continuation, token: Option<SymbolId>, has_token: bool) -> Option<usize> {
        let mut steps = Vec::new();
        let last = loop {
            let Some(Part { mut ops, .. }) = rest.pop() else { break self.keys.intern(Key::Return(has_token)) };
            let op = ops.remove(0);
            let is_call = !ops.is_empty();
            let callee = if let Op::Go(target) = op { Some(target) } else { None };
            rest.extend(is_call.then_some(Part { ops, callee }));
            match op {
                Op::Return => {}
                Op::Exit => break self.keys.intern(Key::Accept),
                Op::Error => return Some(self.keys.intern(Key::Refuse)),
                Op::Begin(back) => steps.push(Step::Begin(back)),
                Op::Reduce(rule) => steps.push(Step::Reduce(rule)),
                Op::Read => {
                    steps.push(Step::Shift(Some(token?).filter(|&token| self.actions.token_has_action(token))));
                    break self.keys.intern(Key::At(rest, false));
                }
                Op::Go(target) => {
                    let stored = if is_call { self.take_stored(&mut rest) } else { Vec::new() };
                    if !stored.is_empty() {
                        steps.push(Step::Call(self.returns.intern(stored)));
                    }
                    let statement = &self.program.statements[target];
                    let holds = match (statement.tests.first(), token) {
                        (None, _) => true,
                        (Some(pattern), Some(token)) => pattern.contains(&token),
                        (Some(_), None) if steps.is_empty() => return None,
                        (Some(_), None) => {
                            rest.push(Part::new(vec![op]));
                            break self.keys.intern(Key::At(rest, has_token));
                        }
                    };
                    if holds && statement.tests.len() > 1 {
                        let [success, failure] = [&statement.success, &statement.failure]
                            .map(|ops| [&rest[..], &[Part::new(ops.clone())]].concat());
                        let key = Key::Peek(target, self.run(success, token, true)?, self.run(failure, token, true)?);
                        break self.keys.intern(key);
                    }
                    rest.push(Part::new(if holds { &statement.success } else { &statement.failure }.clone()));
                }
            }
        };
        Some(steps.into_iter().rfold(last, |next, step| self.keys.intern(Key::Then(step, next))))
    }
}
