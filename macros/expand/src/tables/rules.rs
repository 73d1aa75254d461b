//! The productions of a model, as the automata take them.

use crate::diagnostic::{Problem, Problems};
use crate::lower::{self, Model, Offset, Role};
use crate::reductions::Effects;
use bistack_automata::grammar::{ActionId, Grammar, Head, HeadPart, Rule, SymbolSet};
use bistack_automata::util::{CollectVec, Graph, Map, PushAll};
use bistack_formats::table::{HeadSymbol, Order};

pub fn grammar(model: &Model, effects: &Effects) -> Grammar {
    let rule = |(index, production): (usize, &lower::Production)| {
        let head = match &production.head {
            lower::Head::Plain(symbol) => Head::Plain(model[*symbol][0]),
            lower::Head::Context { left, symbol, right } => {
                Head::Context { left: model.body(left), symbol: model[*symbol][0], right: model.body(right) }
            }
            lower::Head::Rewrite(parts) => Head::Rewrite(parts.iter().map(|part| head_part(model, part)).collect_vec()),
        };
        let lower::Settling { fork, prefer, operator, .. } = production.settling;
        let (action, blind) = effects.actions[index];
        let is_silent = effects.has_code.get(index) == Some(&false);
        Rule { blind, is_silent, fork, prefer, operator, ..Rule::new(head, model.body(&production.body), action) }
    };
    Grammar {
        terminals: model.terminals,
        symbols: model.symbols.len(),
        rules: model.productions.iter().enumerate().map(rule).collect_vec(),
        entries: model.entries.iter().map(|entry| entry.0).chain(model.prefix_entries()).collect_vec(),
        precedence: model.symbols[..model.terminals].iter().map(|symbol| symbol.precedence).collect_vec(),
        method: model.checked.options.method,
        prefer: model.checked.options.prefer,
        variants: model.variants.clone(),
        lookaheads: model.lookaheads.clone(),
        skips: model.numbered_symbols().filter(|(_, symbol)| symbol.is_skip()).map(|(id, _)| id).collect_vec(),
    }
}

/// The same for those who ask only what the rules match.
pub fn grammar_without_actions(model: &Model) -> Grammar {
    let actions = vec![(ActionId::new(0), false); model.productions.len()];
    grammar(model, &Effects { actions, ..Effects::default() })
}

fn head_part(model: &Model, part: &lower::HeadPart) -> HeadPart {
    let source = match part.from {
        Some(Offset::FromStart(before)) => HeadSymbol::FromStart(before),
        Some(Offset::FromEnd(after)) => HeadSymbol::FromEnd(after),
        None => HeadSymbol::New(model[part.set][0]),
    };
    HeadPart { source, symbols: model[part.set].clone() }
}

/// Reports the rules that derive no text, leaving out those that fail only because they use such a rule.
pub fn check_productive(model: &Model, grammar: &Grammar, problems: &mut Problems) {
    let mut is_productive = (0..grammar.symbols).map(|symbol| symbol < grammar.terminals).collect_vec();
    let made = |rule: &Rule| match &rule.head {
        Head::Plain(symbol) | Head::Context { symbol, .. } => vec![*symbol],
        Head::Rewrite(parts) => parts
            .iter()
            .filter(|part| matches!(part.source, HeadSymbol::New(_)))
            .map(|part| part.symbols[0])
            .collect_vec(),
    };
    let mut users = vec![Vec::new(); grammar.symbols];
    for rule in &grammar.rules {
        rule.body.for_each_leaf(&mut |set| set.iter().for_each(|symbol| users[symbol.index()].push(rule)));
    }
    let mut work = grammar.rules.iter().collect_vec();
    while let Some(rule) = work.pop() {
        let is_ready = |set: &SymbolSet| set.iter().any(|symbol| is_productive[symbol.index()]).then_some(0);
        let new = made(rule).into_iter().filter(|symbol| !is_productive[symbol.index()]).collect_vec();
        if !new.is_empty() && rule.body.cheapest(&is_ready).is_some() {
            for symbol in new {
                is_productive[symbol.index()] = true;
                work.append(&mut users[symbol.index()]);
            }
        }
    }
    let mut needs = Vec::new();
    for needed in (0..grammar.symbols).filter(|&symbol| !is_productive[symbol]) {
        let heads = users[needed].iter().flat_map(|rule| made(rule)).filter(|head| !is_productive[head.index()]);
        needs.push_all(heads.map(|head| (head.index() as u32, needed as u32)));
    }
    let needs = Graph::new(grammar.symbols, &needs);
    needs.components(|component| {
        let is_inside =
            |&member: &u32| needs.successors(member as usize).iter().all(|needed| component.contains(needed));
        let first = component.iter().fold(usize::MAX, |first, &member| first.min(member as usize));
        let is_allowed = component.iter().any(|&member| model.allows_unused(model.symbols[member as usize].marks));
        if !is_productive[first] && component.iter().all(is_inside) && !is_allowed {
            problems.error(derives_nothing(&model.symbols[first], !needs.successors(first).is_empty()));
        }
    });
}

fn derives_nothing(symbol: &lower::Symbol, is_recursive: bool) -> Problem {
    let problem = Problem::new(symbol.place, format!("`{}` matches no input", symbol.name));
    match symbol.role {
        _ if is_recursive => {
            problem.note("each of its alternatives leads back to it").help("add an alternative that ends the recursion")
        }
        Role::Rule(rule) if rule.ty.is_some() => problem.note("it has a type, and no rule makes it"),
        _ => problem.note("it stands in the head of a rewriting rule, and no rule makes it"),
    }
}

/// Reports each alternative that an earlier one always wins over, as it is the same and no conflict would tell.
pub fn check_duplicates(model: &Model, problems: &mut Problems) {
    let mut firsts = Map::default();
    for production in model.productions.iter().filter(|production| !production.is_hoisted()) {
        let first = *firsts.entry(&production.spelling).or_insert(production);
        let place = production.outcome.place;
        if first.order == production.order || production.settling.fork.is_none() {
            continue;
        }
        let problem = Problem::new(place, format!("`{}` is written twice", production.spelling))
            .related(first.outcome.place, "it is first written here");
        if production.settling.order() == Order::None {
            problems.error(problem.help("remove one of the two"));
        } else if !model.allows_unused(production.marks) {
            problems.error(problem.help("remove this one, which never wins, or mark the rule `#[allow(unused)]`"));
        }
    }
}
