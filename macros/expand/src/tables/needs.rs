//! Works out what a grammar needs of the run time. This is the only place that does.

use crate::lower::{Head, Model, Outcome, Production, Role, ScanPattern, Term};
use crate::reductions::Effects;
use crate::syntax::{Block, StateUse};
use bistack_automata::SymbolId;
use bistack_automata::util::CollectVec;
use bistack_formats::needs::Needs;
use bistack_formats::table::Code;
use bistack_formats::vocabulary::ModeChange;

/// `code` is that of each production.
pub fn of(model: &Model, effects: &Effects, code: &[Code], forks: bool) -> Needs {
    let options = &model.checked.options;
    let any_pattern = |test: &dyn Fn(&ScanPattern) -> bool| model.patterns.iter().any(test);
    let after_last_mode = model.checked.source.items.modes.len() + 1;
    let (scanner_shares_state, actions_steer_scanner) = sharing_of_state(model);
    Needs {
        hooks: model.has_hooks(),
        hooks_ask_parser: model.hook_that_asks_parser().is_some(),
        guards: !model.guards.is_empty(),
        modes: any_pattern(&|pattern| pattern.change != ModeChange::Stay),
        reads_on: any_pattern(&|pattern| pattern.read_on.is_some()),
        reads_on_by_state: any_pattern(&|pattern| pattern.read_on.is_some_and(|block| names_state(model, block))),
        contextual: options.is_contextual,
        token_variants: !model.token_variants.originals.is_empty(),
        skip_rules: model.checked.skip_rule().is_some(),
        named_skip_rules: model.symbols.iter().any(|symbol| symbol.is_named_skip()),
        foreign: options.token.is_some(),
        opening_skips: any_pattern(&|pattern| pattern.mode.index() == after_last_mode),
        error_alternatives: model.uses_error(),
        observable_actions: code.contains(&Code::Observable),
        telling_tokens: token_actions(model).any(|block| block.may_return || names_state(model, block)),
        scanner_shares_state,
        actions_steer_scanner,
        shares_state_while_borrowing: scanner_shares_state && super::borrowing::overlaps_shared_action(model),
        forks,
        tree_drafts: model
            .productions
            .iter()
            .any(|production| production.is_hoisted() || hands_rule_back(model, production)),
        spans: effects.reads_spans || model.productions.iter().any(Production::is_fallible),
    }
}

/// How much each production matters to the grammar's own code.
pub fn code(model: &Model, effects: &Effects) -> Vec<Code> {
    // A guard may read what an action has left anywhere, not only in the state.
    let is_observable = |outcome: &Outcome| {
        outcome.action.as_ref().is_some_and(|block| !model.guards.is_empty() || names_state(model, block))
    };
    let code = |(production, &has_code): (&Production, &bool)| {
        let mut is_observable_scope = |term: &Term| matches!(term, Term::Scope(scope) if is_observable(&scope.outcome));
        match has_code {
            false => Code::None,
            true if is_observable(&production.outcome) || production.body.any(&mut is_observable_scope) => {
                Code::Observable
            }
            true => Code::Some,
        }
    };
    model.productions.iter().zip(&effects.has_code).map(code).collect_vec()
}

/// Whether the scanner's code and the actions may touch the same part of the state, and whether that can change a token.
fn sharing_of_state(model: &Model) -> (bool, bool) {
    if model.checked.options.state.is_none() {
        return (false, false);
    }
    let scanning = StateUse::of(model.scanner_code());
    let actions = StateUse::of(model.productions.iter().flat_map(Production::actions).chain(token_actions(model)));

    // A hook that can neither fail nor reach `scanner` only takes notes, which matter if other such code reads them.
    let takes_notes = |block: &Block| !block.may_return && block.uses("scanner").is_none();
    let noting = model.hooks().filter(|hook| takes_notes(hook));
    let deciding = StateUse::of(model.hooks().filter(|hook| !takes_notes(hook)).chain(model.scanner_tests()));
    let relays = |hook| {
        let notes = StateUse::of([hook]);
        notes.overlaps(&deciding) && notes.overlaps(&actions)
    };
    (scanning.overlaps(&actions), deciding.overlaps(&actions) || noting.into_iter().any(relays))
}

/// With a left context, that rule is the head.
fn hands_rule_back(model: &Model, production: &Production) -> bool {
    let is_rule = |symbol: &SymbolId| symbol.index() >= model.terminals;
    match &production.head {
        Head::Plain(_) => false,
        Head::Context { left, right, .. } => {
            left.fixed_length() != Some(0)
                || right.any(&mut |term| matches!(term, Term::Leaf(leaf) if model[leaf.set].iter().any(is_rule)))
        }
        Head::Rewrite(_) => true,
    }
}

fn token_actions<'s>(model: &Model<'s>) -> impl Iterator<Item = &'s Block> {
    model.symbols.iter().filter_map(|symbol| match symbol.role {
        Role::Token(item) => item.action.as_ref(),
        _ => None,
    })
}

fn names_state(model: &Model, block: &Block) -> bool {
    model.checked.options.state.is_some() && block.uses("state").is_some()
}
