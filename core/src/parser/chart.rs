//! Explains the errors of a top-down program, by following all ways through the grammar at once.
//!
//! The program looks ahead and postpones tests, so where it stops says little. This finds the first token that no
//! sentence can have, and exactly what could have come instead. Wrong ways die within `k` tokens, so it is linear.

use super::Halt;
use crate::scanner::ParserQuery;
use crate::symbol::Symbol;
use alloc::collections::BTreeSet;
use alloc::rc::Rc;
use alloc::vec::Vec;
use bistack_formats::chart::{Chart, ChartNode};
use bistack_formats::ids::{StateId, SymbolId};

/// A rule that is open.
#[derive(Clone)]
struct Thread {
    node: usize,
    caller: Option<Rc<Thread>>,
    /// How many tokens were read before it began.
    began: usize,
    /// How many of its callers count as open: those that have matched something.
    depth: usize,
}

/// The callers are dropped in a loop, as there can be any number.
impl Drop for Thread {
    fn drop(&mut self) {
        let mut caller = self.caller.take();
        while let Some(mut only) = caller.and_then(Rc::into_inner) {
            caller = only.caller.take();
        }
    }
}

/// All ways in which the tokens so far can begin a sentence.
pub(crate) struct ChartParser<'w> {
    chart: &'w Chart<'w>,
    /// The threads that are about to read.
    threads: Vec<Thread>,
    can_end: bool,
    read: usize,
    max_depth: usize,
    /// The rules that can begin here.
    pub rules: Vec<SymbolId>,
}

impl<'w> ChartParser<'w> {
    pub fn new(chart: &'w Chart<'w>, entry: StateId, max_depth: usize) -> Self {
        let rule = chart.entries.get(entry.index());
        let mut ways =
            ChartParser { chart, threads: Vec::new(), can_end: false, read: 0, max_depth, rules: Vec::new() };
        ways.close(alloc::vec![Thread { node: chart.starts.get(rule), caller: None, began: 0, depth: 0 }]);
        ways.rules.push(SymbolId::new(rule));
        ways
    }

    fn after(&self, token: SymbolId) -> impl Iterator<Item = Thread> {
        self.threads.iter().filter_map(move |thread| match self.chart.node(thread.node) {
            ChartNode::Read(ranges, next) if self.chart.lists.list(ranges).ranges_contain(token.index()) => {
                Some(thread.at(next))
            }
            _ => None,
        })
    }

    /// Reads `token`, which is not `EOI`. After an error nothing has changed.
    pub fn feed<F>(&mut self, token: Symbol) -> Result<(), Halt<F>> {
        let moved: Vec<_> = self.after(token.id).collect();
        match moved.iter().map(|thread| thread.depth + usize::from(self.chart.goes_on(thread.node))).min() {
            None => return Err(Halt::Unexpected(token)),
            Some(depth) if depth > self.max_depth => return Err(Halt::TooDeep(token)),
            Some(_) => self.read += 1,
        }
        self.close(moved);
        Ok(())
    }

    fn close(&mut self, mut work: Vec<Thread>) {
        (self.threads, self.rules, self.can_end) = (Vec::new(), Vec::new(), false);
        // Threads are told apart by the address of their caller, so none may be dropped while that is compared.
        let (mut seen, mut kept) = (BTreeSet::new(), Vec::new());
        while let Some(thread) = work.pop() {
            if !seen.insert((thread.node, thread.caller.as_ref().map(Rc::as_ptr))) {
                continue;
            }
            match self.chart.node(thread.node) {
                ChartNode::Read(..) => self.threads.push(thread.clone()),
                ChartNode::Choose(ways) => work.extend(self.chart.lists.list(ways).map(|way| thread.at(way))),
                ChartNode::Call(rule, next) => {
                    let (node, depth) =
                        (self.chart.starts.get(rule.index()), thread.depth + usize::from(thread.began < self.read));
                    work.push(Thread { node, caller: Some(Rc::new(thread.at(next))), began: self.read, depth });
                    self.rules.push(rule);
                }
                ChartNode::Return => match &thread.caller {
                    Some(caller) => work.push(Thread::clone(caller)),
                    None => self.can_end = true,
                },
            }
            kept.push(thread);
        }
    }
}

impl ParserQuery for ChartParser<'_> {
    fn state(&self) -> Option<StateId> {
        None
    }

    fn takes(&self, token: SymbolId) -> bool {
        token == SymbolId::EOI && self.can_end || self.after(token).next().is_some()
    }
}

impl Thread {
    fn at(&self, node: usize) -> Self {
        Thread { node, caller: self.caller.clone(), ..*self }
    }
}
