//! The search for a text that rules which fire anywhere, leftmost first, turn back into itself.

use super::Fuel;
use crate::grammar::{Grammar, Head};
use crate::net::{ItemId, Net};
use crate::util::{CollectVec, PushAll, Set};
use crate::{RuleId, SymbolId};
use bistack_formats::table::HeadSymbol;
use std::ops::Range;

/// How many steps of machines the search may take.
const WORK: usize = 1_000_000;
/// How many rewrites are followed from one text.
const RUN: usize = 256;
/// How much longer than at first a text may become.
const GROWTH: usize = 16;

type Text = Vec<SymbolId>;

struct Search<'s> {
    grammar: &'s Grammar,
    net: Net,
    /// For each symbol, the items that reading it as the first of a handle leads to.
    openers: Vec<Vec<ItemId>>,
    fuel: Fuel,
}

/// A cycle among `rules`, from a shortest handle of one of them that holds only the first `alphabet` symbols.
pub fn find(grammar: &Grammar, rules: &[RuleId], alphabet: usize) -> Option<Vec<RuleId>> {
    let chosen = rules.iter().map(|&rule| grammar.rule(rule).clone()).collect_vec();
    let grammar =
        &Grammar { rules: chosen, terminals: grammar.terminals, symbols: grammar.symbols, ..Grammar::default() };
    let net = Net::new(grammar, false).ok()?;
    let mut openers = vec![Vec::new(); grammar.symbols];
    for initial in net.machines.iter().map(|machine| &net[machine.initial]) {
        if !initial.finals.is_empty() {
            // An empty handle matches everywhere, and so ties with everything.
            return None;
        }
        initial.arcs.iter().for_each(|&(symbol, next)| openers[symbol.index()].push(next));
    }
    let mut queue: std::collections::VecDeque<_> =
        net.machines.iter().map(|one| (one.initial, Text::new())).collect_vec().into();
    let (mut search, mut seen) = (Search { grammar, net, openers, fuel: Fuel(WORK) }, Set::default());
    while let Some((item, text)) = queue.pop_front() {
        for &(symbol, next) in &search.net[item].arcs {
            if (SymbolId::BUILT_IN..alphabet).contains(&symbol.index()) && seen.insert(next) {
                search.fuel.spend(text.len() + 1)?;
                queue.push_back((next, [&text[..], &[symbol]].concat()));
            }
        }
        if !search.net[item].finals.is_empty()
            && let Some(cycle) = search.follow(text)
        {
            return Some(cycle.into_iter().map(|rule| rules[rule.index()]).collect_vec());
        }
    }
    None
}

impl Search<'_> {
    fn follow(&mut self, mut text: Text) -> Option<Vec<RuleId>> {
        let (longest, mut texts, mut rules) = (text.len() + GROWTH, Vec::new(), Vec::new());
        while rules.len() < RUN && text.len() <= longest {
            self.fuel.spend(texts.len() / 8 + text.len())?;
            if let Some(earlier) = texts.iter().position(|known| *known == text) {
                return Some(rules.split_off(earlier));
            }
            let (rule, handle) = self.leftmost(&text)?;
            let next = self.rewrite(&text, rule, handle)?;
            texts.push(std::mem::replace(&mut text, next));
            rules.push(rule);
        }
        None
    }

    /// The match that both starts and ends before all others, if there is one.
    fn leftmost(&mut self, text: &[SymbolId]) -> Option<(RuleId, Range<usize>)> {
        let mut matches = Vec::new();
        for start in 0..text.len() {
            for &opened in &self.openers[text[start].index()] {
                let (mut item, mut end) = (Some(opened), start + 1);
                while let Some(here) = item.map(|item| &self.net[item]) {
                    self.fuel.spend(1)?;
                    matches.push_all(here.finals.iter().filter_map(|done| Some((done.rule?, start..end))));
                    let next = text.get(end).copied();
                    if next.is_none() && here.next(SymbolId::EOI).is_some() {
                        // Whether the end of the text is a symbol that can be matched is the rewriter's affair.
                        return None;
                    }
                    (item, end) = (next.and_then(|symbol| here.next(symbol)), end + 1);
                }
            }
        }
        let (first, others) = matches.split_first()?;
        others.iter().all(|(_, other)| first.1.start < other.start && first.1.end < other.end).then(|| first.clone())
    }

    /// The text after the reduction, unless the lengths of the rule's contexts vary.
    fn rewrite(&self, text: &[SymbolId], rule: RuleId, handle: Range<usize>) -> Option<Text> {
        let Range { start, end } = handle;
        let (start, head, end) = match &self.grammar.rule(rule).head {
            Head::Plain(symbol) => (start, vec![*symbol], end),
            Head::Context { left, symbol, right } => {
                (start + left.fixed_length()?, vec![*symbol], end - right.fixed_length()?)
            }
            Head::Rewrite(parts) => {
                let places = parts.iter().map(|part| HeadSymbol::resolve(part.source.code(), end - start));
                (start, places.map(|place| place.map_or_else(|new| new, |at| text[start + at])).collect_vec(), end)
            }
        };
        Some([&text[..start], &head, &text[end..]].concat())
    }
}
