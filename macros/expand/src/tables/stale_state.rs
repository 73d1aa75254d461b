//! Refuses a grammar in which a fork holds back an action while the scanner's code needs what that does to the state.

use crate::diagnostic::{Problem, Problems};
use crate::lower::{Model, Role};
use crate::syntax::{Block, StateUse};
use bistack_automata::SymbolId;
use bistack_automata::explain::{HeldBack, Sharing, Writer, held_back};
use bistack_automata::grammar::Grammar;
use bistack_automata::pilot::Pilot;
use bistack_automata::util::{BitSet, CollectVec, PushAll};

/// A block that the scanner runs.
struct Reader<'r> {
    block: &'r Block,
    /// What messages call it.
    kind: &'static str,
    /// The tokens that it runs for, or right before.
    tokens: Vec<usize>,
}

const GUARD: &str = "guard";

pub fn check(model: &Model, grammar: &Grammar, pilot: &Pilot, problems: &mut Problems) {
    if model.checked.options.state.is_none() || !pilot.has_forks() {
        return;
    }
    // Blocks that depend on the same actions are searched for together.
    let mut groups: Vec<(Sharing, Vec<Reader>)> = Vec::new();
    for reader in readers(model) {
        let mut sharing = sharing(model, &StateUse::of([reader.block]));
        if !sharing.writing_rules.contains(&true) && sharing.writing_tokens.is_empty() {
            continue;
        }
        let is_alike = |known: &Sharing| {
            known.writing_rules == sharing.writing_rules && known.writing_tokens == sharing.writing_tokens
        };
        let mut readers = Vec::new();
        if let Some(index) = groups.iter().position(|group| is_alike(&group.0)) {
            (sharing, readers) = groups.remove(index);
        }
        let tokens = if reader.kind == GUARD { &mut sharing.guarded } else { &mut sharing.scanned };
        reader.tokens.iter().for_each(|&token| _ = tokens.insert(token));
        readers.push(reader);
        groups.push((sharing, readers));
    }

    for (sharing, readers) in &groups {
        if let Some(found) = held_back(grammar, pilot, sharing)
            && let Some(reader) = readers.iter().find(|reader| reader.tokens.contains(&found.reader.index()))
        {
            return problems.error(problem(model, found, reader));
        }
    }
}

fn readers<'r>(model: &'r Model) -> Vec<Reader<'r>> {
    let mut readers = Vec::new();
    for &(scanned, guarded, block) in &model.guards {
        readers.push(Reader { block, kind: GUARD, tokens: vec![scanned.index(), guarded.index()] });
    }
    for pattern in &model.patterns {
        // A skip can stand before any token.
        let tokens = || match pattern.symbol {
            Some(symbol) => pattern.yields.iter().chain([&symbol]).map(|token| token.index()).collect_vec(),
            None => (0..model.terminals).collect_vec(),
        };
        readers.push_all(pattern.read_on.map(|block| Reader { block, kind: "`read_on!`", tokens: tokens() }));
        readers.push_all(pattern.hook.as_ref().map(|hook| Reader {
            block: &hook.block,
            kind: "hook",
            tokens: tokens(),
        }));
    }
    let end = vec![SymbolId::EOI.index()];
    readers.push_all(model.end_hook.as_ref().map(|hook| Reader { block: &hook.block, kind: "hook", tokens: end }));
    readers
}

fn token_action<'m>(model: &'m Model, token: SymbolId) -> Option<&'m Block> {
    if let Role::Token(item) = model[token].role { item.action.as_ref() } else { None }
}

/// The actions whose order matters to the code that has this use of the state.
fn sharing(model: &Model, reading: &StateUse) -> Sharing {
    let interferes = |blocks: Vec<&Block>| StateUse::of(blocks).interferes_with(reading);
    let is_writing = |&token: &usize| interferes(token_action(model, SymbolId::new(token)).into_iter().collect_vec());
    Sharing {
        writing_rules: model.productions.iter().map(|production| interferes(production.actions())).collect_vec(),
        writing_tokens: BitSet::of(model.terminals, (0..model.terminals).filter(is_writing)),
        guarded: BitSet::new(model.terminals),
        scanned: BitSet::new(model.terminals),
    }
}

fn problem(model: &Model, found: HeldBack, reader: &Reader) -> Problem {
    let actions = match found.writer {
        Writer::Rule(rule) => model.productions[rule.index()].actions(),
        Writer::Token(token) => token_action(model, token).into_iter().collect_vec(),
    };
    let reading = StateUse::of([reader.block]);
    let action =
        actions.into_iter().find(|&block| StateUse::of([block]).interferes_with(&reading)).unwrap_or(reader.block);

    let mut rules = found
        .rules
        .into_iter()
        .flatten()
        .map(|rule| format!("`{}`", model.productions[rule.index()].spelling))
        .collect_vec();
    rules.dedup();
    let kind = reader.kind;
    Problem::new(
        action.group.span(),
        format!("a fork can hold this action back while a {kind} uses the same part of `state`"),
    )
    .note(format!(
        "the fork is at {}; it can still be open when {} is scanned, and no action runs until it closes",
        rules.join(" and "),
        model[found.reader].label()
    ))
    .help("remove that fork: mark those rules `#[inline]`, give them one beginning, or add a lookahead")
    .help("or do the work of the action in a hook, or keep what the two need in separate fields of the state")
    .related(reader.block.group.span(), format!("the {kind} is here"))
}
