//! What can be told of a model's rules before it has a table: which can be empty, how they begin, and which have recursion.

use super::{Head, Model, Production, Term};
use bistack_automata::SymbolId;
use bistack_automata::util::Graph;

/// What is known of the symbols of a model.
pub(super) struct Symbols {
    /// Whether it has no recursion, no context and no `ERROR` in it, so that a DFA can match it.
    pub is_regular: Vec<bool>,
    pub is_nullable: Vec<bool>,
    /// Whether it stands for a skip or a fragment that nests, or that has one in it.
    pub nests: Vec<bool>,
}

impl Symbols {
    pub fn new(model: &Model) -> Self {
        let mut arcs = Vec::new();
        let mut is_regular = vec![true; model.symbols.len()];
        is_regular[SymbolId::ERROR.index()] = false;
        for production in &model.productions {
            let Some(head) = production.symbol().map(|head| model[head][0].index()) else { continue };
            is_regular[head] &= matches!(production.head, Head::Plain(_));
            // A skip that nests counts as one symbol, for as long as no decision has to read across it.
            if !model.symbols[head].is_lexical_rule() {
                for_each_used(model, &production.body, &mut |used| arcs.push((head as u32, used.index() as u32)));
            }
        }
        let uses = Graph::new(model.symbols.len(), &arcs);
        uses.components(|component| {
            let first = component[0] as usize;
            let is_plain = |&used: &u32| used as usize != first && is_regular[used as usize];
            let holds = component.len() == 1 && is_regular[first] && uses.successors(first).iter().all(is_plain);
            component.iter().for_each(|&member| is_regular[member as usize] = holds);
        });

        let mut nests = vec![false; model.symbols.len()];
        if model.checked.skip_rule().is_some() {
            let contents = model.contents();
            let is_lexical = |member: &u32| model.symbols[*member as usize].is_lexical_rule();
            contents.cycles(|cycle| cycle.iter().for_each(|member| nests[*member as usize] = is_lexical(member)));
            contents.components(|component| {
                let member = component[0] as usize;
                nests[member] |=
                    is_lexical(&component[0]) && contents.successors(member).iter().any(|&used| nests[used as usize]);
            });
        }
        Symbols { is_regular, is_nullable: model.nullable_symbols(), nests }
    }

    pub fn is_regular(&self, model: &Model, term: &Term) -> bool {
        let mut is_regular = true;
        for_each_used(model, term, &mut |used| is_regular &= self.is_regular[used.index()]);
        is_regular
    }
}

/// Calls `visit` with the symbols of `term` and of its long lookaheads.
pub(super) fn for_each_used(model: &Model, term: &Term, visit: &mut dyn FnMut(SymbolId)) {
    term.for_each_leaf(&mut |leaf| model[leaf.set].iter().copied().for_each(&mut *visit));
    term.for_each_lookahead(&mut |mark| {
        if let Some(long) = model.long_lookaheads.iter().find(|long| long.marks.contains(&mark)) {
            for_each_used(model, &long.pattern, visit);
        }
    });
}

impl<'s> Model<'s> {
    pub fn productions_of(&self, rule: SymbolId) -> impl Iterator<Item = &Production<'s>> {
        self.productions.iter().filter(move |production| production.symbol().is_some_and(|head| self[head][0] == rule))
    }

    /// For each symbol, whether it can match nothing. Lookaheads are not asked.
    pub fn nullable_symbols(&self) -> Vec<bool> {
        let mut is_nullable = vec![false; self.symbols.len()];
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for production in self.productions.iter().rev() {
                if let Some(head) = production.symbol().map(|head| self[head][0].index())
                    && !is_nullable[head]
                    && self.can_be_empty(&production.body, &is_nullable)
                {
                    is_nullable[head] = true;
                    has_grown = true;
                }
            }
        }
        is_nullable
    }

    pub fn can_be_empty(&self, term: &Term, is_nullable: &[bool]) -> bool {
        self.visit_first(term, is_nullable, &mut |_| {})
    }

    /// For each symbol, whether it can begin `rule`. Lookaheads are not asked.
    pub fn first_tokens(&self, rule: SymbolId, is_nullable: &[bool]) -> Vec<bool> {
        let (mut can_begin, mut work) = (vec![false; self.symbols.len()], vec![rule]);
        while let Some(symbol) = work.pop() {
            if !std::mem::replace(&mut can_begin[symbol.index()], true) {
                for production in self.productions_of(symbol) {
                    self.visit_first(&production.body, is_nullable, &mut |first| work.push(first));
                }
            }
        }
        can_begin
    }

    /// Calls `see` with each symbol that can begin `term`. Tells whether `term` can be empty.
    pub(super) fn visit_first(&self, term: &Term, is_nullable: &[bool], see: &mut dyn FnMut(SymbolId)) -> bool {
        let mut visit = |part: &Term| self.visit_first(part, is_nullable, see);
        match term {
            Term::Leaf(leaf) => {
                self[leaf.set].iter().copied().for_each(see);
                self[leaf.set].iter().any(|symbol| is_nullable[symbol.index()])
            }
            Term::Choice(branches) => branches.iter().fold(false, |is_empty, branch| visit(branch) | is_empty),
            Term::Repeat(repeat) => {
                let is_item_empty = visit(&repeat.item);
                let is_later_empty = is_item_empty && repeat.separator.iter().all(visit);
                repeat.min == 0 || is_item_empty && repeat.min == 1 || is_later_empty
            }
            _ => term.children().all(visit),
        }
    }
}
