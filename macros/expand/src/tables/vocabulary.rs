//! Writes the vocabulary: the names of symbols, and what each pattern of the scanner means.

mod brackets;
mod groups;
mod hints;
mod uses;
mod variants;

use super::lexicon::Scanner;
use crate::lower::{Ending, Head, Model, Production, Role, Term, Value};
use crate::syntax::{Block, Capture, map_tokens};
use bistack_automata::pilot::Pilot;
use bistack_automata::util::{CollectVec, Interner, PushAll};
use bistack_automata::{PatternId, StateId, SymbolId, chars};
use bistack_formats::needs::Needs;
use bistack_formats::table::Lists;
use bistack_formats::vocabulary::{PatternEntry, PrefixEnd, SymbolEntry, VocabularyWriter};

/// The most characters of a rule's spelling that are kept for messages.
const SPELLING: usize = 120;

#[derive(Default)]
struct Writer {
    cells: VocabularyWriter,
    lists: Lists,
    strings: Interner<Vec<u8>>,
}

/// The bytes of the vocabulary.
pub fn encode(model: &Model, pilot: &Pilot, needs: Needs, scanner: &Scanner) -> Vec<u8> {
    let mut writer = Writer::default();
    let (is_read, is_captured) = uses_of_text(model);
    let samples = writer.add_symbols(model, scanner, &is_read, &is_captured);
    writer.add_hints(model, pilot, &samples);
    writer.cells.capturing = capturing(model, pilot, &is_captured);
    writer.cells.skipping = skipping(model, pilot);
    writer.add_patterns(model);
    writer.add_named_skips(model);
    writer.add_lookalikes(model, scanner);
    writer.add_endings(model);
    writer.add_variants(model);
    let uses = uses::Uses::new(model, pilot);
    writer.add_groups(model, pilot, &uses);
    writer.add_literals(&uses);
    for production in &model.productions {
        let cut = production
            .spelling
            .char_indices()
            .nth(SPELLING)
            .map(|(end, _)| format!("{}…", &production.spelling[..end]));
        let spelling = writer.string(cut.as_ref().unwrap_or(&production.spelling));
        writer.cells.rules.push(spelling);
    }
    let Writer { mut cells, lists, strings } = writer;
    let ends = strings.values().iter().scan(0, |end, string| {
        *end += string.len();
        Some(*end)
    });
    cells.bounds = std::iter::once(0).chain(ends).collect_vec();
    cells.strings = strings.values().iter().flatten().map(|&byte| usize::from(byte)).collect_vec();
    cells.starts.clone_from(&scanner.starts);
    cells.lists = lists.into_cells();
    cells.need_bits = needs.to_bits();
    cells.to_bytes()
}

impl Writer {
    fn string(&mut self, text: &str) -> usize {
        self.strings.intern(text.into())
    }

    fn list(&mut self, symbols: &[SymbolId]) -> usize {
        self.lists.add(&symbols.iter().map(|symbol| symbol.index()).collect_vec())
    }

    /// Returns the sample of each terminal.
    fn add_symbols(
        &mut self,
        model: &Model,
        scanner: &Scanner,
        is_read: &[bool],
        is_captured: &[bool],
    ) -> Vec<Vec<u8>> {
        let mut samples = Vec::new();
        let mut sees_span = vec![false; model.symbols.len()];
        for production in &model.productions {
            let names_span = production.outcome.action.as_ref().is_some_and(|block| block.uses("span").is_some());
            production.symbol().into_iter().for_each(|head| sees_span[model[head][0].index()] |= names_span);
        }
        for (index, symbol) in model.symbols.iter().enumerate() {
            let is_of_symbol =
                |pattern: PatternId| model.patterns[pattern.index()].symbol == Some(SymbolId::new(index));
            let checked = scanner.automaton.samples.iter().find(|sample| is_of_symbol(sample.0));
            let checked = checked.map(|sample| sample.1.clone());
            let units = checked.or_else(|| chars::sample(symbol.text.as_ref()?)).unwrap_or_default().into_iter();
            let sample: Vec<u8> = match model.checked.source.bytes {
                true => units.map(|unit| unit as u8).collect_vec(),
                false => units.filter_map(char::from_u32).concatenate::<String>().into_bytes(),
            };
            samples.push_all((index < model.terminals).then(|| sample.clone()));
            let (name, label, sample) =
                (self.string(&symbol.name), self.string(symbol.label()), self.strings.intern(sample));
            let (is_read, is_captured) = (is_read[index], is_captured[index]);
            let is_insertable = match symbol.role {
                Role::Token(item) if item.foreign.is_some() || item.read_on.is_some() => {
                    item.action.is_none() && !is_read
                }
                Role::Token(item) => symbol.text.is_some() || item.action.is_none(),
                _ => symbol.text.is_some(),
            };
            SymbolEntry {
                name,
                label,
                sample,
                is_read,
                is_captured,
                is_insertable,
                is_hidden: symbol.is_hidden,
                sees_span: sees_span[index],
                has_action: matches!(symbol.role, Role::Token(item) if item.action.is_some()),
                borrows: model.borrows(SymbolId::new(index)),
                is_named_skip: symbol.is_named_skip(),
            }
            .write(&mut self.cells.symbols);
        }
        samples
    }

    fn add_patterns(&mut self, model: &Model) {
        self.cells.modes = model.checked.source.items.modes.len() + 1;
        for pattern in &model.patterns {
            let (symbol, change) = (pattern.symbol, pattern.change);
            let entry = PatternEntry {
                symbol,
                change,
                reads_on: pattern.read_on.is_some(),
                reads_rest: pattern.read_on.is_some_and(|block| block.uses("rest").is_some()),
                is_hooked: pattern.hook.is_some(),
                asks_for_end: pattern.hook.as_ref().is_some_and(|hook| may_ask_for_end(&hook.block)),
                is_keyword: model.checked.options.is_contextual && chars::is_keyword(&pattern.text),
                yields: self.list(&pattern.yields),
            };
            entry.write(&mut self.cells.patterns);
            if self.cells.modes > 1 {
                let name = self.string(symbol.map_or(&pattern.name, |token| model[token].label()));
                self.cells.pattern_modes.extend([pattern.mode.index(), name]);
            }
        }
    }

    fn add_named_skips(&mut self, model: &Model) {
        for name in model.named_skips() {
            let name = self.string(&name.text);
            SymbolEntry { name, label: name, is_named_skip: true, ..SymbolEntry::default() }
                .write(&mut self.cells.symbols);
        }
        if model.named_skips().next().is_some() {
            self.cells.skip_names = model.patterns.iter().map(|pattern| model.skip_name(pattern).index()).collect_vec();
        }
    }

    fn add_lookalikes(&mut self, model: &Model, scanner: &Scanner) {
        if scanner.start_of_pattern.is_empty() {
            return;
        }
        for pattern in &model.patterns {
            let cells = pattern.lookalikes.iter().flat_map(|lookalike| {
                [scanner.start_of_pattern[&lookalike.looked_for], lookalike.wins_ties.into(), lookalike.pattern.index()]
            });
            self.cells.lookalikes.push(self.lists.add(&cells.collect_vec()));
        }
    }

    fn add_endings(&mut self, model: &Model) {
        let Some(endings) = &model.endings else { return };
        let mut start = model.entries.len();
        for ending in &endings.of_entries {
            let ending = match ending {
                Ending::Anywhere => PrefixEnd::Anywhere,
                Ending::WithInput => PrefixEnd::WithInput,
                Ending::Marked(_) => {
                    start += 1;
                    PrefixEnd::Marked(StateId::new(start - 1))
                }
            };
            self.cells.prefix_ends.push(ending.cell());
        }
        self.cells.end_markers = endings.markers.iter().map(|marker| marker.index()).collect_vec();
    }

    fn add_literals(&mut self, uses: &uses::Uses) {
        for row in &uses.literals {
            let cells = row.iter().flat_map(|(terminal, name)| [terminal.index(), self.string(name)]).collect_vec();
            self.cells.literals.push(self.lists.add(&cells));
        }
    }
}

/// For each state, whether one of its rules has a `text!(..)`, lies in one, or may hand its symbols to one.
fn capturing(model: &Model, pilot: &Pilot, is_captured: &[bool]) -> Vec<usize> {
    let rewrites = model.productions.iter().any(|production| production.symbol().is_none());
    let captures = |production: &Production| match production.head {
        Head::Plain(head) if !rewrites && !is_captured[model[head][0].index()] => {
            production.body.any(&mut |term| matches!(term, Term::Capture(_, Capture::Text, _)))
        }
        _ => true,
    };
    let captures = model.productions.iter().map(captures).collect_vec();
    let state = |(state, _)| {
        let core = pilot.core(state);
        let mut rules = core.items[..core.kernel].iter().flat_map(|&item| &pilot.net[item].rules);
        usize::from(rules.any(|rule| captures[rule.index()]))
    };
    pilot.numbered_states().map(state).collect_vec()
}

/// For each state, whether all its rules stand for skips. Empty if no rule does.
fn skipping(model: &Model, pilot: &Pilot) -> Vec<usize> {
    if model.checked.skip_rule().is_none() {
        return Vec::new();
    }
    let state = |(state, _)| {
        let core = pilot.core(state);
        let mut rules = core.items[..core.kernel].iter().flat_map(|&item| &pilot.net[item].rules);
        usize::from(
            rules.all(|rule| model.productions[rule.index()].marks.is_some_and(|marks| marks.lexical.is_some())),
        )
    };
    pilot.numbered_states().map(state).collect_vec()
}

/// For each symbol, whether an action may read its text, and whether it may lie inside a `text!(..)`.
pub(super) fn uses_of_text(model: &Model) -> (Vec<bool>, Vec<bool>) {
    let (mut is_read, mut captured) = (vec![false; model.symbols.len()], Vec::new());
    let indices = |set: crate::lower::SetId| model[set].iter().map(|symbol: &SymbolId| symbol.index());
    for production in &model.productions {
        for term in production.terms() {
            term.any(&mut |term| {
                match term {
                    Term::Capture(_, Capture::Text, inner) => {
                        inner.for_each_leaf(&mut |leaf| captured.extend(indices(leaf.set)))
                    }
                    Term::Leaf(leaf) if matches!(leaf.take, Some((_, Value::Text | Value::Character))) => {
                        indices(leaf.set).for_each(|symbol| is_read[symbol] = true);
                    }
                    _ => {}
                }
                false
            });
        }
    }
    (is_read, model.contents().reach(captured))
}

/// Whether a hook does more with `scanner` than call methods that do not look beyond the match.
fn may_ask_for_end(hook: &Block) -> bool {
    const BLIND: [&str; 9] =
        ["blame", "insert", "insert_before", "can_take", "set_kind", "skip", "push", "pop", "mode"];
    let mut may_ask = false;
    map_tokens(hook.group.stream(), &mut |at| {
        let is_blind_call = at.ahead(1).is(".") && BLIND.iter().any(|method| at.ahead(2).is_word(method));
        may_ask |= at.is_word("scanner") && !is_blind_call;
        None
    });
    may_ask
}
