//! Follows all readings from a fork, token by token, and tells whether one goes on. It chooses none.

use super::budget::{Exhausted, Steps};
use super::graph::{Descent, Graph, NodeId, Position, View};
use super::level::{Level, Shift};
use super::operators::LeftOperands;
use super::origins::Origins;
use crate::symbol::Symbol;
use alloc::vec::Vec;
use bistack_formats::ids::SymbolId;

/// The size of the graph when the newest level began.
#[derive(Clone, Copy, Debug, Default)]
pub struct LevelStart {
    pub node: NodeId,
    links: usize,
}

#[derive(Clone, Debug)]
pub struct Recogniser {
    pub graph: Graph,
    pub level: Level,
    pub start: LevelStart,
    pub origins: Origins,
    pub left_operands: LeftOperands,
    pub steps: Steps,
    /// Whether it lets `#[nonassoc]` operators form chains.
    pub is_lenient: bool,
    /// Where the second operator begins of the last such chain that it has refused.
    pub forbidden_after: Option<Position>,
    /// The shifts from which the newest level grew. The first level has none.
    pub entered_by: Vec<Shift>,
    /// What was on the input stack when the fork opened, the next symbol last.
    handed_back: Vec<Symbol>,
}

impl Recogniser {
    pub fn new(steps: Steps) -> Self {
        Recogniser {
            graph: Graph::default(),
            level: Level::default(),
            start: LevelStart::default(),
            origins: Origins::default(),
            left_operands: LeftOperands::default(),
            steps,
            is_lenient: false,
            forbidden_after: None,
            entered_by: Vec::new(),
            handed_back: Vec::new(),
        }
    }

    /// Starts from the top of the real stack. `handed_back` is the input stack.
    pub fn open(&mut self, view: &View, handed_back: &[Symbol]) {
        self.graph.reset(view);
        self.origins.reset();
        self.left_operands.reset();
        self.forbidden_after = None;
        self.entered_by.clear();

        self.handed_back.clear();
        self.handed_back.extend_from_slice(handed_back);
        for &symbol in handed_back.iter().rev().filter(|&&symbol| !view.is_empty(symbol)) {
            self.graph.read.push(symbol);
        }

        self.start = LevelStart { node: self.graph.next_node(), links: 0 };
        self.begin_level(view);
    }

    /// Starts from the newest level of `resolver`, which is made again here. This recogniser must be new.
    pub fn branch_off(&mut self, view: &View, resolver: &Recogniser) {
        let (Some(&token), false) = (resolver.graph.read.last(), resolver.entered_by.is_empty()) else {
            return self.open(view, &resolver.handed_back);
        };
        self.graph.real = resolver.graph.real;
        self.graph.first_node = resolver.start.node.index();
        self.graph.first_link = resolver.start.links;
        self.graph.base_position = resolver.graph.end() - 1;
        self.graph.read.push(token);
        self.entered_by.clone_from(&resolver.entered_by);

        self.start = LevelStart { node: resolver.start.node, links: 0 };
        self.begin_level(view);
    }

    /// Makes every step before `token` is shifted, and tells whether some reading takes it or accepts at it.
    pub fn try_token(&mut self, view: &View, token: SymbolId) -> Result<bool, Exhausted> {
        self.level.set_lookahead(token);
        self.run_level(view)?;
        self.steps.hold(self.graph.size_in_bytes(), self.graph.read.len())?;
        Ok(!self.level.shifts.is_empty() || self.level.accepting.is_some())
    }

    /// Shifts `token`, which was tried last and is not `EOI`.
    pub fn shift(&mut self, view: &View, token: Symbol) {
        self.mark_linear(view);
        self.graph.read.push(token);
        core::mem::swap(&mut self.entered_by, &mut self.level.shifts);

        self.start = LevelStart { node: self.graph.next_node(), links: self.graph.links.len() };
        self.begin_level(view);
    }

    /// Shifts `tokens`, which some reading is known to take.
    pub fn take_all(&mut self, view: &View, tokens: &[Symbol]) -> Result<(), Exhausted> {
        for &token in tokens {
            self.try_token(view, token.id)?;
            self.shift(view, token);
        }
        Ok(())
    }

    /// The second operator of a `#[nonassoc]` chain, if that is why no reading takes `token`.
    pub fn forbidden_operator(&self, view: &View, token: SymbolId) -> Option<Symbol> {
        let before = self.forbidden_after?;
        let mut lenient = Recogniser { is_lenient: true, ..Recogniser::new(Steps::new(None)) };
        lenient.open(view, &self.handed_back);
        lenient.take_all(view, &self.graph.read[lenient.graph.read.len()..]).ok()?;
        if !lenient.try_token(view, token).ok()? || before >= self.graph.end() {
            return None;
        }
        let bytes = self.graph.bytes(view, before..before + 1);
        Some(Symbol::new(SymbolId::ERROR, bytes.start, bytes.end))
    }

    /// The nodes of the newest level.
    pub fn newest_nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        (self.start.node.index()..self.graph.next_node().index()).map(NodeId::new)
    }

    /// Sets `is_linear` in the newest level. The first link of a node leads to an older one, so one pass is enough.
    pub fn mark_linear(&mut self, view: &View) {
        for node in self.newest_nodes() {
            let below = self.graph.only_link(node).map(|link| self.graph.link(link).below);
            self.graph.node_mut(node).is_linear = below.is_some_and(|below| self.graph.is_linear(view, below));
        }
    }

    /// Makes the nodes that the newest level begins with.
    fn begin_level(&mut self, view: &View) {
        self.level.reset();
        let (Some(&token), false) = (self.graph.read.last(), self.entered_by.is_empty()) else {
            return self.add_first_node(view);
        };
        for index in 0..self.entered_by.len() {
            let Shift { node, edge } = self.entered_by[index];
            self.follow(view, Descent::new(node, token.id, Some(edge)), None);
        }
    }

    /// Adds a node that stands for the top of the real stack, together with the input stack.
    fn add_first_node(&mut self, view: &View) {
        let mut input = None;
        let mut start = self.graph.end();
        for index in 0..self.handed_back.len() {
            let symbol = self.handed_back[index];
            start -= u32::from(!view.is_empty(symbol));
            input = self.hand_back(symbol.id, start, input);
        }

        let top = view.base.top();
        let descent = Descent::new(NodeId::new(top), SymbolId::EOI, None);
        self.add_node(view, view.base.state(top), input, descent);
    }
}
