//! Writes the grammar as the predictor reads it, from the top down.

mod alternatives;
mod dots;
mod obstacles;

pub use obstacles::Obstacle;

use super::recursion::Recursion;
use crate::grammar::{Grammar, SymbolSet};
use crate::net::{Openings, Role};
use crate::pilot::Pilot;
use crate::shape::add_ranges;
use crate::util::{Arrange, BitMatrix, BitSet, CollectVec, Graph, PushAll};
use crate::{StateId, SymbolId};
use alternatives::{Alternative, Kind, Shaper};
use bistack_formats::table::{Lists, Operator, Order, Origin, OutlineSymbol, OutlineWriter};
use dots::Dots;

/// Where in `lists` the outline is. `origin` tells where the item at a place of a state began, if the stack knows.
///
/// `None` for a grammar whose readings are not those of its rules: it has contexts or cycles, or `prefer` has taken some away.
pub fn add_outline(
    pilot: &Pilot,
    grammar: &Grammar,
    recursion: &Recursion,
    operators: &[Option<Operator>],
    origin: &dyn Fn(StateId, usize) -> Option<Origin>,
    lists: &mut Lists,
) -> Option<usize> {
    if obstacles::of_grammar(pilot, grammar, recursion).is_some() {
        return None;
    }
    let openings = Openings::new(grammar);
    let shaper = Shaper { grammar, recursion, lookaheads: lookaheads(grammar, &openings) };
    let mut alternatives = shaper.of_rules(operators, lists);
    for machine in &pilot.net.machines[..grammar.entries.len()] {
        let variants = pilot.net[machine.initial].arcs.iter().map(|arc| arc.0).collect_vec();
        alternatives.push(shaper.of_entry(variants, lists));
    }

    let mut writer = OutlineWriter::default();
    alternatives.iter().for_each(|alternative| writer.add_rule(alternative.rule));
    let first = first_symbols(grammar, recursion);
    let follow = following_tokens(pilot, grammar);
    for (index, mut symbol) in symbols(pilot, grammar, &alternatives, lists).into_iter().enumerate() {
        if index >= grammar.terminals {
            let empty_before = openings.empty_before(SymbolId::new(index));
            symbol.first = add_ranges(&members(&first.row(index)), lists);
            symbol.follow = add_ranges(&members(&follow.row(index)), lists);
            symbol.is_nullable = !empty_before.is_empty();
            symbol.is_optional = empty_before.len() == grammar.terminals;
        }
        writer.add_symbol(symbol);
    }

    let dots = Dots::new(pilot, grammar, &alternatives, lists);
    for (state, _) in pilot.numbered_states() {
        let kernel = 0..pilot.core(state).kernel;
        let items = kernel.map(|place| (origin(state, place), dots.at(pilot[state].core, place))).collect_vec();
        writer.add_state(lists, &items);
    }
    Some(writer.finish(lists, grammar.terminals, grammar.is_ordered()))
}

fn members(set: &BitSet) -> SymbolSet {
    set.iter().map(SymbolId::new).collect_vec()
}

/// For each lookahead, the symbols that can come after it. The predictor also reads the nonterminals of the stack.
fn lookaheads(grammar: &Grammar, openings: &Openings) -> Vec<SymbolSet> {
    let next = (0..grammar.symbols).map(|symbol| openings.of_symbol(SymbolId::new(symbol))).collect_vec();
    let allowed_by = |tokens: &SymbolSet| {
        let tokens = BitSet::of(grammar.terminals, tokens.iter().map(|token| token.index()));
        (0..grammar.symbols).filter(|&symbol| next[symbol].intersects(&tokens)).map(SymbolId::new).collect_vec()
    };
    grammar.lookaheads.iter().map(allowed_by).collect_vec()
}

/// What the alternatives tell of each symbol.
fn symbols(pilot: &Pilot, grammar: &Grammar, alternatives: &[Alternative], lists: &mut Lists) -> Vec<OutlineSymbol> {
    // The order of choices looks into the rules that it uses, so it cannot be mixed with another.
    let is_ordered = grammar.is_ordered();
    let is_mixed = is_ordered && grammar.rules.iter().any(|rule| rule.order() != Order::Choices);
    let mut symbols = vec![OutlineSymbol { is_ranked: !is_mixed, ..OutlineSymbol::default() }; grammar.symbols];
    let mut primaries = vec![Vec::new(); grammar.symbols];
    let mut rounds = vec![Vec::new(); grammar.symbols];
    for (index, (rule, alternative)) in grammar.rules.iter().zip(alternatives).enumerate() {
        let head = alternative.rule.head.index();
        symbols[head].is_ranked &= rule.order() != Order::None;
        match alternative.kind {
            Kind::Primary => primaries[head].push(index),
            Kind::Round => {
                // With no levels, a further round is a choice of this alternative, which loses to an earlier one.
                symbols[head].is_lazy = is_ordered && rule.operator.is_none() && !primaries[head].is_empty();
                rounds[head].push(index);
            }
            Kind::Opaque(_) => {}
        }
    }
    for (symbol, obstacle) in symbols.iter_mut().zip(obstacles::of_symbols(pilot, grammar, alternatives)) {
        symbol.has_precedence = obstacle == Some(Obstacle::Precedence);
        symbol.is_opaque = obstacle.is_some() && !symbol.has_precedence;
    }

    for ((symbol, primaries), rounds) in symbols.iter_mut().zip(&primaries).zip(&mut rounds) {
        // Binary operators are tried before others, and a tighter one before a looser.
        rounds.arrange_by(|&round| (alternatives[round].rule.operand_node == 0, !alternatives[round].rule.level));
        symbol.primaries = lists.add(primaries);
        symbol.rounds = lists.add(rounds);
    }
    symbols
}

/// For each symbol, those that a match of it can begin with.
fn first_symbols(grammar: &Grammar, recursion: &Recursion) -> BitMatrix {
    let mut sets = BitMatrix::new(grammar.symbols, grammar.symbols);
    let mut arcs = Vec::new();
    for rule in &grammar.rules {
        let head = rule.head.symbol().unwrap_or_default().index();
        let mut first = BitSet::new(grammar.symbols);
        recursion.for_each_first(&rule.body, &mut |symbol| _ = first.insert(symbol.index()));
        sets.add(head, &first);
        let nonterminals = first.iter().filter(|&symbol| symbol >= grammar.terminals);
        arcs.push_all(nonterminals.map(|symbol| (head as u32, symbol as u32)));
    }
    Graph::new(grammar.symbols, &arcs).gather(&mut sets);
    sets
}

/// For each nonterminal, the tokens that can follow it.
fn following_tokens(pilot: &Pilot, grammar: &Grammar) -> BitMatrix {
    let Pilot { net, firsts, .. } = pilot;
    let mut sets = BitMatrix::new(grammar.symbols, firsts.bound);
    let mut arcs = Vec::new();
    for (id, item) in net.numbered_items() {
        for &(symbol, next) in item.arcs.iter().filter(|arc| !grammar.is_terminal(arc.0)) {
            sets.add(symbol.index(), &firsts.of_item(next));
            if let (Role::Plain(head), true) = (net.role(id), firsts.finishes[next.index()]) {
                arcs.push((symbol.index() as u32, head.index() as u32));
            }
        }
    }
    Graph::new(grammar.symbols, &arcs).gather(&mut sets);
    sets
}
