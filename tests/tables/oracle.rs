//! What a context-free grammar with lookaheads and operators means, by brute force; and what its pilot accepts, by
//! trying every action of every cell. The two share nothing.

use crate::support::notation::Named;
use bistack_automata::grammar::{ActionId, Associativity, Body, Precedence, Rule};
use bistack_automata::pattern::{Mark, Pattern};
use bistack_automata::pilot::Pilot;
use bistack_automata::{StateId, SymbolId};
use std::collections::{BTreeSet, HashSet};

/// For each symbol and each start in one text, the ends of its matches, as bits.
pub struct Chart<'c> {
    named: &'c Named,
    /// The text, and `EOI`.
    tokens: Vec<SymbolId>,
    ends: Vec<Vec<u32>>,
}

/// One way to read a stretch of text as a symbol.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tree {
    symbol: SymbolId,
    /// The reductions that make it, as `Run::reductions` writes them.
    pub reductions: Vec<String>,
    /// Their alternatives.
    actions: Vec<ActionId>,
    /// The operators down its left edge that have a left operand, and those down its right edge that have a right one.
    left_edge: Vec<Precedence>,
    right_edge: Vec<Precedence>,
}

fn tokens(named: &Named, text: &str) -> Vec<SymbolId> {
    text.chars().map(|name| named.id(name)).chain([SymbolId::EOI]).collect()
}

impl<'c> Chart<'c> {
    pub fn new(named: &'c Named, text: &str) -> Self {
        let ends = vec![vec![0; text.len() + 1]; named.grammar.symbols];
        let mut chart = Chart { named, tokens: tokens(named, text), ends };
        for start in (0..=text.len()).rev() {
            if start < text.len() {
                chart.ends[chart.tokens[start].index()][start] = 2 << start;
            }
            while chart.grow(start) {}
        }
        chart
    }

    fn grow(&mut self, start: usize) -> bool {
        let mut grew = false;
        for rule in self.named.grammar.rules.iter().rev() {
            let ends = self.matches(&rule.body, 1 << start);
            let known = &mut self.ends[rule.head.symbol().unwrap().index()][start];
            grew |= ends & !*known != 0;
            *known |= ends;
        }
        grew
    }

    /// Whether the text is a sentence, if levels are left aside.
    pub fn is_sentence(&self) -> bool {
        self.ends[self.named.grammar.entries[0].index()][0] >> (self.tokens.len() - 1) == 1
    }

    fn passes(&self, mark: Mark, at: usize) -> bool {
        let Mark::Lookahead(lookahead) = mark else { return true };
        self.named.grammar.lookaheads[lookahead.index()].contains(&self.tokens[at])
    }

    fn matches(&self, pattern: &Body, starts: u32) -> u32 {
        let each_start = (0..self.tokens.len()).filter(|&at| starts >> at & 1 == 1);
        match pattern {
            _ if starts == 0 => 0,
            Pattern::Leaf(set) => {
                each_start.fold(0, |all, at| set.iter().fold(all, |all, symbol| all | self.ends[symbol.index()][at]))
            }
            Pattern::Mark(mark) => each_start.filter(|&at| self.passes(*mark, at)).map(|at| 1 << at).sum(),
            Pattern::Sequence(parts) => parts.iter().fold(starts, |starts, part| self.matches(part, starts)),
            Pattern::Choice(branches) => branches.iter().fold(0, |all, branch| all | self.matches(branch, starts)),
            Pattern::Repeat(repeat) => {
                let mut all = if repeat.min == 0 { starts } else { 0 };
                let mut reached = starts;
                for round in 1..=repeat.max.unwrap_or(repeat.min + self.tokens.len()) {
                    if let Some(separator) = repeat.separator.as_ref().filter(|_| round > 1) {
                        reached = self.matches(separator, reached);
                    }
                    reached = self.matches(&repeat.item, reached);
                    all |= if round >= repeat.min { reached } else { 0 };
                }
                all
            }
        }
    }

    /// The readings of the text that keep to the levels. The grammar has no cycle and no repetition of what is empty.
    pub fn readings(&self) -> BTreeSet<Tree> {
        self.trees(self.named.grammar.entries[0], 0, self.tokens.len() - 1)
    }

    fn trees(&self, symbol: SymbolId, start: usize, end: usize) -> BTreeSet<Tree> {
        if self.ends[symbol.index()][start] >> end & 1 == 0 {
            return BTreeSet::new();
        } else if self.named.grammar.is_terminal(symbol) {
            return [Tree {
                symbol,
                reductions: Vec::new(),
                actions: Vec::new(),
                left_edge: Vec::new(),
                right_edge: Vec::new(),
            }]
            .into();
        }
        let mut trees = BTreeSet::new();
        for rule in self.named.grammar.rules.iter().filter(|rule| rule.head.symbol() == Some(symbol)) {
            for handle in self.handles(std::slice::from_ref(&rule.body), start, end) {
                let mut rows = vec![Vec::new()];
                for (child, from, to) in handle {
                    let choices = self.trees(child, from, to);
                    let extend = |row: &Vec<Tree>| -> Vec<_> {
                        choices.iter().map(|tree| [&row[..], std::slice::from_ref(tree)].concat()).collect()
                    };
                    rows = rows.iter().flat_map(extend).collect();
                }
                trees.extend(rows.iter().filter_map(|children| self.node(rule, children)));
            }
        }
        trees
    }

    /// Each row of symbols, with their stretches, that `parts` match from `start` to `end`.
    fn handles(&self, parts: &[Body], start: usize, end: usize) -> Vec<Vec<(SymbolId, usize, usize)>> {
        let Some((first, rest)) = parts.split_first() else { return vec![Vec::new(); usize::from(start == end)] };
        let then = |front: &[Body]| self.handles(&[front, rest].concat(), start, end);
        match first {
            Pattern::Mark(mark) if self.passes(*mark, start) => then(&[]),
            Pattern::Mark(_) => Vec::new(),
            Pattern::Sequence(inner) => then(inner),
            Pattern::Choice(branches) => {
                branches.iter().flat_map(|branch| then(std::slice::from_ref(branch))).collect()
            }
            Pattern::Repeat(repeat) => {
                let mut handles = if repeat.min == 0 { then(&[]) } else { Vec::new() };
                if repeat.max != Some(0) {
                    let later = repeat.item.clone().repeat(repeat.min.saturating_sub(1), repeat.max.map(|max| max - 1));
                    handles.extend(then(&[repeat.item.clone(), later]));
                }
                handles
            }
            Pattern::Leaf(set) => {
                let mut handles = Vec::new();
                for &symbol in set {
                    for middle in (start..=end).filter(|middle| self.ends[symbol.index()][start] >> middle & 1 == 1) {
                        let tails = self.handles(rest, middle, end).into_iter();
                        handles.extend(tails.map(|tail| [vec![(symbol, start, middle)], tail].concat()));
                    }
                }
                handles
            }
        }
    }

    /// The tree of `rule` over `children`, unless an operator at the inner edge of an operand is too loose to be there.
    fn node(&self, rule: &Rule, children: &[Tree]) -> Option<Tree> {
        let symbol = rule.head.symbol()?;
        let body: String = children.iter().map(|child| self.named.name(child.symbol)).collect();
        let mut reductions: Vec<_> = children.iter().flat_map(|child| child.reductions.clone()).collect();
        reductions.push(format!("{}<{body}", self.named.name(symbol)));

        let actions = children.iter().flat_map(|child| child.actions.clone()).chain([rule.action]).collect();
        let mut tree = Tree { symbol, reductions, actions, left_edge: Vec::new(), right_edge: Vec::new() };
        let (Some(operator), [first, .., last]) = (rule.operator, children) else { return Some(tree) };
        // A run, as `E (a E)+`, is one node: no operand is another of its level, and the inner ones have two inner edges.
        let is_run = matches!(&rule.body, Pattern::Sequence(parts)
            if matches!(parts.last(), Some(Pattern::Repeat(repeat)) if repeat.max.is_none()));
        let fits = |edge: &[Precedence], grouping| {
            let least = operator.level + u16::from(operator.associativity != grouping || is_run);
            edge.iter().all(|inner| inner.level >= least).then_some(())
        };
        for inner in children[1..children.len() - 1].iter().filter(|inner| is_run && inner.symbol == symbol) {
            fits(&inner.left_edge, Associativity::Right)?;
            fits(&inner.right_edge, Associativity::Left)?;
        }
        if first.symbol == symbol {
            fits(&first.right_edge, Associativity::Left)?;
            tree.left_edge = [&[operator], &first.left_edge[..]].concat();
        }
        if last.symbol == symbol {
            fits(&last.left_edge, Associativity::Right)?;
            tree.right_edge = [&[operator], &last.right_edge[..]].concat();
        }
        Some(tree)
    }
}

/// Whether some choice among the actions of the cells accepts `text`, on a stack of at most `height` states.
pub fn can_accept(named: &Named, pilot: &Pilot, text: &str, height: usize) -> bool {
    let tokens = tokens(named, text);
    let mut seen = HashSet::new();
    let mut work = vec![(0, vec![(SymbolId::EOI, StateId::new(0))])];
    while let Some((at, stack)) = work.pop() {
        if stack.len() > height || !seen.insert((at, stack.clone())) {
            continue;
        }
        let (token, top) = (tokens[at], stack[stack.len() - 1].1);
        if let Some(target) = pilot.target(top, token) {
            work.push((at + 1, [&stack[..], &[(token, target)]].concat()));
        }
        for reduce in pilot[top].reductions.iter().filter(|reduce| reduce.on.contains(token.index())) {
            let Some(rule) = reduce.by.rule else { return true };
            let head = named.grammar.rule(rule).head.symbol().unwrap();
            for start in handle_starts(pilot, &stack, reduce.place) {
                let target = pilot.target(stack[start].1, head);
                work.extend(target.map(|target| (at, [&stack[..=start], &[(head, target)]].concat())));
            }
        }
    }
    false
}

/// The heights of `stack` at which the item at `place` of its top state can have begun.
fn handle_starts(pilot: &Pilot, stack: &[(SymbolId, StateId)], place: usize) -> Vec<usize> {
    let mut starts = Vec::new();
    let mut places = vec![place];
    for height in (0..stack.len()).rev() {
        let (symbol, state) = stack[height];
        if places.iter().any(|&place| place >= pilot.core(state).kernel) {
            starts.push(height);
        }
        if let Some(below) = height.checked_sub(1).map(|below| pilot.core(stack[below].1)) {
            let moves = below.moves(&below.arcs[below.arc_on(symbol).unwrap()]).iter();
            places = moves.filter(|step| places.contains(&(step.to as usize))).map(|step| step.from as usize).collect();
        }
    }
    starts
}
