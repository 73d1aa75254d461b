//! A top-down program as direct code.
//!
//! All that the program does between two tokens is worked out here for each token, so the code makes one choice a token.
//! Calls are written out while the budget lasts. Those that are left keep their return points on the heap.

use super::flow::{Block, Exit, dispatch, structure};
use super::pieces::{ACCEPT, Parser, Pieces, REFUSE};
use super::scanner::Scanner;
use super::{grouped, numbers};
use crate::emit::reduction::{Reductions, Tracking};
use crate::lower::Model;
use crate::tables::TopDown;
use bistack_automata::SymbolId;
use bistack_automata::top_down::{Op, Program};
use bistack_automata::util::{BitSet, Interner, Set};

/// How many calls may be written out inside each other, and how many blocks that may make. The last always fits.
const BUDGETS: [(usize, usize); 3] = [(12, 500), (2, 1_500), (0, usize::MAX)];
/// A program with more blocks than this calls one scanner from all places.
const MAX_SITES: usize = 500;
const MAX_DRAFTS: usize = 3;

/// What is left to do: the rest of an action part for each call that is written out, the innermost last.
type Continuation = Vec<Vec<Op>>;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Start,
    /// Goes on here, and whether `__kind` holds the next token.
    At(Continuation, bool),
    /// Goes to the first block if the tokens after the one at hand pass the tests of a statement, or else to the second.
    Peek(usize, usize, usize),
    /// Goes on at the return point on top.
    Return(bool),
    Then(String, usize),
    Leave(&'static str),
}

struct Writer<'w, 's> {
    pieces: &'w Pieces<'w, 's>,
    program: &'w Program,
    /// Absent if all tokens are scanned ahead.
    scanner: Option<&'w mut Scanner<'s>>,
    most_inlined: usize,
    is_small: bool,
    keys: Interner<Key>,
    returns: Interner<Continuation>,
    /// The calls that were found inside themselves, by what follows them. Each cuts a cycle, so that no other has to.
    recursions: &'w mut Set<Vec<Op>>,
}

pub fn code<'s>(
    model: &Model<'s>,
    reductions: &Reductions,
    top_down: &TopDown,
    mut scanner: Option<&mut Scanner<'s>>,
) -> Parser {
    let (pieces, program) = (&Pieces::new(model, reductions), &top_down.program);
    let ahead = if scanner.is_none() { "__job.scan_ahead(__host);" } else { "" };
    let mut recursions = Set::default();
    let body = BUDGETS.into_iter().find_map(|(most_inlined, limit)| {
        let mut write = || {
            let (scanner, is_small, (keys, returns)) = (scanner.as_deref_mut(), limit <= MAX_SITES, Default::default());
            let (known, recursions) = (recursions.len(), &mut recursions);
            let writer = Writer { pieces, program, scanner, most_inlined, is_small, keys, returns, recursions };
            (writer.blocks(limit), recursions.len() == known)
        };
        // A draft that finds a recursion has written it out once too often.
        let blocks = (1..=MAX_DRAFTS).find_map(|draft| Some(write()).filter(|own| own.1 || draft == MAX_DRAFTS))?.0?;
        structure(&blocks).or_else(|| (most_inlined == 0).then(|| super::flow::flat(&blocks)))
    });
    let chart = proc_macro2::Literal::byte_string(&top_down.chart);
    let chart = format!(
        "const CHART: ::core::option::Option<&'static __bistack::Chart<'static>> = __bistack::Some(&__bistack::Chart::new({chart}));"
    );
    // The passes move the start of a handle across calls, so it cannot share the stack of the return points.
    let bases = "let mut __bases = __bistack::Vec::<::core::primitive::usize>::new();";
    pieces.parser(&[ahead, bases, &body.unwrap_or_default()].concat(), &chart)
}

impl Writer<'_, '_> {
    fn blocks(mut self, limit: usize) -> Option<Vec<Block>> {
        let (mut blocks, mut returning) = (Vec::new(), Vec::new());
        self.keys.intern(Key::Start);
        while blocks.len() < self.keys.values().len() {
            while let Some(key) = self.keys.values().get(blocks.len()).cloned() {
                returning.extend(if let Key::Return(has_token) = key { Some((blocks.len(), has_token)) } else { None });
                blocks.push(self.block(key));
                if blocks.len() > limit {
                    return None;
                }
            }
            // A return can go to any return point, and those are known only now.
            for &(block, has_token) in &returning {
                let points = self.returns.values().to_vec().into_iter().enumerate();
                let arms: Vec<_> =
                    points.map(|(point, rest)| (point, self.keys.intern(Key::At(rest, has_token)))).collect();
                blocks[block] =
                    Block { code: "__top -= 1;".into(), ..dispatch("__openings[__top].state", grouped(arms)) };
            }
        }
        Some(blocks)
    }

    fn block(&mut self, key: Key) -> Block {
        match key {
            Key::Start => {
                let starts = (0..self.program.entries)
                    .map(|entry| (entry, self.keys.intern(Key::At(vec![vec![Op::Go(entry)]], false))));
                dispatch("__job.start.index()", grouped(starts.collect::<Vec<_>>()))
            }
            Key::At(rest, has_token) => self.at(rest, has_token),
            Key::Peek(statement, success, failure) => {
                let scan = self.scan(None, "__next", "__ahead");
                let test = |set: &Vec<SymbolId>| {
                    format!(
                        "{{ {scan} match __next {{ {} => true, _ => false }} }}",
                        numbers(set.iter().map(|own| own.index()))
                    )
                };
                let tests: Vec<_> = self.program.statements[statement].tests[1..].iter().map(test).collect();
                let code = format!(
                    "let (mut __ahead, mut __next) = (__cursor, 0usize); let __holds = {};",
                    tests.join(" && ")
                );
                Block {
                    code,
                    exit: Exit::Match("__holds".into(), vec![("true".into(), success), ("_".into(), failure)]),
                }
            }
            Key::Return(_) => Block::default(),
            Key::Then(code, target) => Block::jump(code, target),
            Key::Leave(result) => Block::leave(result),
        }
    }

    fn scan(&mut self, wanted: Option<&BitSet>, kind: &str, cursor: &str) -> String {
        let Some(scanner) = &mut self.scanner else { return format!("{kind} = __job.next_ahead(&mut {cursor});") };
        let site = if self.is_small && wanted.is_some() { scanner.site(wanted) } else { "apart".into() };
        scanner.call(&site, kind, cursor)
    }

    fn refusal(&mut self) -> usize {
        self.keys.intern(Key::Leave(REFUSE))
    }

    fn at(&mut self, rest: Continuation, has_token: bool) -> Block {
        if let Some(block) = self.run(rest.clone(), None, has_token) {
            return Block::jump(String::new(), block);
        }
        let (refusal, terminals) = (self.refusal(), self.pieces.model.terminals);
        let tokens = (0..terminals).filter(|&token| token != SymbolId::ERROR.index());
        let arms = tokens.filter_map(|token| Some((token, self.run(rest.clone(), Some(SymbolId::new(token)), true)?)));
        let arms: Vec<_> = arms.filter(|arm| arm.1 != refusal).collect();
        let wanted = BitSet::of(terminals, arms.iter().map(|arm| arm.0));
        let code = if has_token { String::new() } else { self.scan(Some(&wanted), "__kind", "__cursor") };
        let arms = grouped(arms).into_iter().map(|(tokens, block)| (numbers(tokens), block));
        Block { code, exit: Exit::Match("__kind".into(), arms.chain([("_".into(), refusal)]).collect()) }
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
        rest.drain(..count).collect()
    }

    /// The block that does all up to the next token, if `token` is the one at hand. Without that it stops at the first
    /// test, and is `None` if it has done nothing by then.
    fn run(&mut self, mut rest: Continuation, token: Option<SymbolId>, has_token: bool) -> Option<usize> {
        let (mut steps, model) = (Vec::new(), self.pieces.model);
        let share = model.symbols.len() - model.terminals;
        let last = loop {
            let Some(mut part) = rest.pop() else { break self.keys.intern(Key::Return(has_token)) };
            let op = part.remove(0);
            let is_call = !part.is_empty();
            rest.extend(is_call.then_some(part));
            match op {
                Op::Return => {}
                Op::Exit => break self.keys.intern(Key::Leave(ACCEPT)),
                Op::Error => return Some(self.refusal()),
                Op::Begin(_) if self.pieces.tracking == Tracking::Nothing => {}
                Op::Begin(back) => steps.push(format!("__bases.push({} - {back});", self.pieces.height())),
                Op::Reduce(rule) => {
                    let production = &model.productions[rule.index()];
                    let (head, length) = (
                        production.symbol().map_or(SymbolId::EOI, |head| model[head][0]),
                        production.body.fixed_length(),
                    );
                    steps.push(self.pieces.reduce(rule, head, length, "__bases.pop().unwrap_or(0)"));
                }
                Op::Read => {
                    steps.push(
                        self.pieces.shift(token?, self.scanner.is_none().then_some("__job.token_ahead(__cursor)")),
                    );
                    break self.keys.intern(Key::At(rest, false));
                }
                Op::Go(target) => {
                    let stored = if is_call { self.take_stored(&mut rest) } else { Vec::new() };
                    if !stored.is_empty() {
                        let point = self.returns.intern(stored);
                        steps.push(self.pieces.open(&point.to_string(), 0, share * (self.most_inlined + 2)));
                    }
                    let statement = &self.program.statements[target];
                    let holds = match (statement.tests.first(), token) {
                        (None, _) => true,
                        (Some(pattern), Some(token)) => pattern.contains(&token),
                        (Some(_), None) if steps.is_empty() => return None,
                        (Some(_), None) => break self.keys.intern(Key::At([rest, vec![vec![op]]].concat(), has_token)),
                    };
                    if holds && statement.tests.len() > 1 {
                        let [success, failure] = [&statement.success, &statement.failure]
                            .map(|part| [&rest[..], std::slice::from_ref(part)].concat());
                        let key = Key::Peek(target, self.run(success, token, true)?, self.run(failure, token, true)?);
                        break self.keys.intern(key);
                    }
                    rest.push(if holds { &statement.success } else { &statement.failure }.clone());
                }
            }
        };
        Some(
            steps
                .into_iter()
                .rfold(last, |next, code| if code.is_empty() { next } else { self.keys.intern(Key::Then(code, next)) }),
        )
    }
}
