//! Finds the tokens that are brackets: `(` and `)`, two quotes, `do` and `end`, or the start and end of an indented block.

use crate::lower::{Model, Term};
use bistack_automata::SymbolId;
use bistack_automata::net::ItemId;
use bistack_automata::pilot::Pilot;
use bistack_automata::util::{CollectVec, Map, Set, SortedSet};
use bistack_formats::hints::Sort;

/// The most symbols in a set that is taken for the spellings of one bracket.
const SPELLINGS: usize = 4;

/// An opener and a closer.
pub type Pair = (SymbolId, SymbolId);

/// The parts of a sequence. Each is the symbols that it can be, or none if it is not one symbol out of a few.
type Parts<'m> = Vec<&'m [SymbolId]>;

struct Finder<'f> {
    sorts: &'f [Sort],
    samples: &'f [Vec<u8>],
    /// For each rule, the token that all its alternatives end with, if there is one.
    last_tokens: Map<SymbolId, Option<SymbolId>>,
}

/// The pairs. `sorts` and `samples` are those of the terminals.
pub fn pairs(model: &Model, sorts: &[Sort], samples: &[Vec<u8>]) -> SortedSet<Pair> {
    let mut finder = Finder { sorts, samples, last_tokens: Map::default() };
    let mut sequences = Vec::new();
    for production in &model.productions {
        add_sequence(model, &production.body, &mut sequences);
        let last = sequences.last().and_then(|parts| parts.last()).and_then(|part| part.first().copied());
        if let Some(head) = production.symbol() {
            let known = finder.last_tokens.entry(model[head][0]).or_insert(last);
            *known = known.filter(|_| *known == last);
        }
    }

    // A token that is ever used with no closer after it is a bracket only if it looks like one.
    let mut unpaired: Set<SymbolId> = Set::default();
    for parts in &sequences {
        let alone = (0..parts.len()).filter(|&index| finder.closers(parts, index).is_empty());
        unpaired.extend(alone.flat_map(|index| parts[index]).copied());
    }
    let begins: Set<&SymbolId> = sequences.iter().filter_map(|parts| parts.first()?.first()).collect();

    let mut pairs = SortedSet::default();
    for parts in &sequences {
        let mut words = Vec::new();
        for (index, openers) in parts.iter().enumerate() {
            let is_paired = |opener| !unpaired.contains(opener) || finder.looks_like_bracket(*opener);
            if openers.is_empty() || !openers.iter().any(is_paired) {
                continue;
            }
            let closers = finder.closers(parts, index);
            let found = openers.iter().flat_map(|&opener| closers.iter().map(move |&closer| (opener, closer)));
            if finder.sort(openers[0]) == Sort::Keyword { words.extend(found) } else { pairs.extend(found) }
        }
        // Of `while` and `do`, the one `end` closes the last that can begin a rule.
        pairs.extend(words.iter().rfind(|(opener, _)| begins.contains(opener)).or(words.first()).copied());
    }
    pairs
}

/// Adds the sequences inside `term`, and last the one that it is.
fn add_sequence<'m>(model: &'m Model, term: &Term, sequences: &mut Vec<Parts<'m>>) {
    let mut parts = Vec::new();
    add_parts(model, term, &mut parts, sequences);
    sequences.push(parts);
}

fn add_parts<'m>(model: &'m Model, term: &Term, parts: &mut Parts<'m>, sequences: &mut Vec<Parts<'m>>) {
    match term {
        Term::Leaf(leaf) if model[leaf.set].len() <= SPELLINGS => parts.push(&model[leaf.set]),
        Term::Leaf(_) | Term::Choice(_) | Term::Repeat(_) => {
            term.children().for_each(|child| add_sequence(model, child, sequences));
            parts.push(&[]);
        }
        _ => term.children().for_each(|child| add_parts(model, child, parts, sequences)),
    }
}

impl Finder<'_> {
    fn sort(&self, symbol: SymbolId) -> Sort {
        self.sorts.get(symbol.index()).copied().unwrap_or(Sort::Value)
    }

    fn sample(&self, symbol: SymbolId) -> &[u8] {
        self.samples.get(symbol.index()).map_or(&[], Vec::as_slice)
    }

    fn looks_like_bracket(&self, token: SymbolId) -> bool {
        matches!(self.sample(token), [.., b'(' | b'[' | b'{' | b'"' | b'\'' | b'`'])
    }

    /// What closes the part at `index`, later in the same sequence.
    fn closers(&self, parts: &Parts, index: usize) -> Vec<SymbolId> {
        let Some(&first) = parts[index].first() else { return Vec::new() };
        if self.sort(first) == Sort::Keyword {
            let last = parts.last().and_then(|last| last.first()).filter(|_| index + 2 <= parts.len());
            let ending = last.and_then(|last| self.last_tokens.get(last).copied().unwrap_or(Some(*last)));
            let has_content = last != ending.as_ref() || index + 2 < parts.len();
            return ending
                .filter(|&ending| has_content && self.sort(ending) == Sort::Keyword)
                .into_iter()
                .collect_vec();
        }

        let closes = |part: &&&[SymbolId]| {
            parts[index].iter().any(|&opener| part.iter().any(|&closer| self.mirrors(opener, closer)))
        };
        let is_quote = |token: SymbolId| self.mirrors(token, token);
        // Quotes in a row are one long quote, and the second of two quotes opens nothing.
        let is_inside_quotes = is_quote(first) && parts[..index].contains(&parts[index]);
        let later = parts.get(index + 1 + usize::from(is_quote(first))..).unwrap_or_default();
        later.iter().find(closes).filter(|_| !is_inside_quotes).map_or(Vec::new(), |part| part.to_vec())
    }

    fn mirrors(&self, opener: SymbolId, closer: SymbolId) -> bool {
        let is_textless = |token| self.sort(token) == Sort::Layout && self.sample(token).is_empty();
        let are_signs = self.sort(opener) == Sort::Sign && self.sort(closer) == Sort::Sign;
        match (self.sample(opener), self.sample(closer)) {
            _ if is_textless(opener) => is_textless(closer) && opener != closer,
            ([.., b'('], [b')', ..]) | ([.., b'['], [b']', ..]) | ([.., b'{'], [b'}', ..]) => are_signs,
            ([b'<', ..], [.., b'>']) => are_signs,
            ([.., b'"' | b'\'' | b'`'], _) => are_signs && self.sample(opener).ends_with(self.sample(closer)),
            _ => false,
        }
    }
}

/// For each state, the number of the innermost opener that one of its rules has not closed, or 0.
pub fn enclosing(pilot: &Pilot, pairs: &SortedSet<Pair>) -> Vec<usize> {
    let openers: Set<SymbolId> = pairs.iter().map(|pair| pair.0).collect();
    let mut open: Vec<Option<Vec<SymbolId>>> = vec![None; pilot.net.items.len()];
    let mut pending: Vec<(ItemId, Vec<SymbolId>)> =
        pilot.net.machines.iter().map(|machine| (machine.initial, Vec::new())).collect_vec();
    while let Some((item, brackets)) = pending.pop() {
        if open[item.index()].is_some() {
            continue;
        }
        for &(symbol, next) in pilot.net[item].arcs.iter().filter(|arc| open[arc.1.index()].is_none()) {
            let mut after = brackets.clone();
            if after.pop_if(|opener| pairs.contains(&(*opener, symbol))).is_none() && openers.contains(&symbol) {
                after = [after.last().copied(), Some(symbol)].into_iter().flatten().collect_vec();
            }
            pending.push((next, after));
        }
        open[item.index()] = Some(brackets);
    }

    let innermost = |(state, _)| {
        let core = pilot.core(state);
        let opener = core.items[..core.kernel].iter().find_map(|item| open[item.index()].as_ref()?.last());
        opener.map_or(0, |opener| opener.index())
    };
    pilot.numbered_states().map(innermost).collect_vec()
}
