//! The tables of `rewrite!`.

use crate::chars::{self, CharSet, Text};
use crate::grammar::{ActionId, Grammar, Head, HeadPart, Rule, SymbolSet};
use crate::matchers::{anywhere, automaton};
use crate::pattern::{Mark, Pattern};
use crate::shape::{self, Leaf};
use crate::termination::{Bound, analyse_rewriting};
use crate::util::{CollectVec, PushAll};
use crate::{RuleId, SymbolId};
use bistack_formats::rewriting::{END_BYTE, RulesWriter};
use bistack_formats::table::Lists;
use bistack_formats::table::{HeadSymbol, Order};

/// A rule over characters.
#[derive(Clone, Debug)]
pub struct TextRule {
    /// What replaces a match.
    pub head: Vec<Replacement>,
    /// The parts of what is matched. Together they cannot be empty.
    pub body: Vec<Text>,
}

/// A piece of a head.
#[derive(Clone, Copy, Debug)]
pub enum Replacement {
    /// This character.
    Character(u32),
    /// The text that the part of the body with this index matched.
    Part(usize),
}

/// Why rules have no tables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The automaton would be too large. This rule is the largest.
    TooLarge(RuleId),
    /// These rules follow each other for ever.
    Cycle(Vec<RuleId>),
}

/// The rules, the backward automaton and the forward one.
pub fn encode(rules: &[TextRule]) -> Result<[Vec<u8>; 3], Refusal> {
    let bodies = rules.iter().map(|rule| Pattern::Sequence(rule.body.clone())).collect_vec();
    let largest = RuleId::new((0..rules.len()).max_by_key(|&rule| bodies[rule].size(&|_| 1)).unwrap_or(0));
    let too_large = |_| Refusal::TooLarge(largest);
    let backward = automaton(bodies.iter().map(|body| anywhere(to_bytes(&body.reversed()))).collect_vec(), None, false)
        .map_err(too_large)?;
    backward.dfa().ok_or(Refusal::TooLarge(largest))?;
    if let Some(Bound::Cycle(rules)) = as_grammar(rules).as_ref().map(analyse_rewriting) {
        return Err(Refusal::Cycle(rules));
    }
    let lengths = bodies.iter().map(|body| body.fixed_length().unwrap_or(0)).collect_vec();
    let forward = automaton(bodies.iter().map(to_bytes).collect_vec(), Some(&|rule| lengths[rule] == 0), false)
        .map_err(too_large)?;
    let (mut writer, mut lists) =
        (RulesWriter { count: rules.len(), lengths, ..RulesWriter::default() }, Lists::default());
    for TextRule { head, body } in rules {
        let code = |piece: &Replacement| match *piece {
            Replacement::Character(unit) => unit as usize * 2,
            Replacement::Part(part) => part * 2 + 1,
        };
        writer.heads.push(lists.add(&head.iter().map(code).collect_vec()));
        let cut = || Pattern::Mark(Mark::BodyStart);
        let parts = Pattern::Sequence(body.iter().flat_map(|part| [cut(), part.clone()]).chain([cut()]).collect_vec());
        let bounds =
            |set: &CharSet| set.ranges().iter().flat_map(|&(low, high)| [low as usize, high as usize]).collect_vec();
        let carries = head.iter().any(|piece| matches!(piece, Replacement::Part(_)));
        let mut number = 0;
        if carries {
            let leaves = parts.map(&mut |set| Pattern::Leaf(Leaf { ranges: lists.add(&bounds(set)), label: None }));
            number = shape::add_leaves(&leaves, Order::None, None, &mut lists);
        }
        writer.shaped.push(number);
    }
    writer.lists = lists.into_cells();
    Ok([writer.to_bytes(), backward.encode(), forward.encode()])
}

/// Each character's bytes stay in their order, also in a reversed pattern.
fn to_bytes(text: &Text) -> Text {
    text.map(&mut |set| {
        let (characters, end) = (set.difference(&CharSet::end()), CharSet::range(END_BYTE.into(), END_BYTE.into()));
        let encoded = chars::utf8(&characters);
        if characters == *set { encoded } else { Pattern::Choice(vec![encoded, Pattern::Leaf(end)]) }
    })
}

/// The same rules over numbered symbols, if each head is a string of one or more of those.
fn as_grammar(rules: &[TextRule]) -> Option<Grammar> {
    let mut sets = Vec::new();
    for rule in rules {
        rule.body.iter().for_each(|part| part.for_each_leaf(&mut |set| sets.push(set.clone())));
        sets.push_all(rule.head.iter().filter_map(|piece| {
            if let Replacement::Character(own) = *piece { Some(CharSet::range(own, own)) } else { None }
        }));
    }
    let atoms = CharSet::partition(&sets).iter().filter_map(|(atom, _)| atom.first()).collect_vec();
    if sets.iter().any(|set| !set.intersection(&CharSet::end()).is_empty()) {
        return None;
    }
    let symbols = |set: &CharSet| -> SymbolSet {
        let within = |&(low, high): &(u32, u32)| {
            atoms.partition_point(|&own| own < low)..atoms.partition_point(|&own| own <= high)
        };
        set.ranges().iter().flat_map(within).map(|atom| SymbolId::new(SymbolId::BUILT_IN + atom)).collect_vec()
    };
    let rule = |(index, TextRule { head, body }): (usize, &TextRule)| {
        let part = |piece: &Replacement| match *piece {
            Replacement::Character(unit) => {
                let symbols = symbols(&CharSet::range(unit, unit));
                Some(HeadPart { source: HeadSymbol::New(symbols[0]), symbols })
            }
            Replacement::Part(part) => {
                let (before, Pattern::Leaf(set)) = (body[..part].iter().map(Pattern::fixed_length), &body[part]) else {
                    return None;
                };
                Some(HeadPart { source: HeadSymbol::FromStart(before.sum::<Option<_>>()?), symbols: symbols(set) })
            }
        };
        let head = Head::Rewrite(head.iter().map(part).collect_all().filter(|parts| !parts.is_empty())?);
        let body = Pattern::Sequence(body.clone()).map(&mut |set| Pattern::Leaf(symbols(set)));
        Some(Rule { blind: true, ..Rule::new(head, body, ActionId::new(index)) })
    };
    let (rules, count) = (rules.iter().enumerate().map(rule).collect_all()?, SymbolId::BUILT_IN + atoms.len());
    Some(Grammar { terminals: count, symbols: count, rules, ..Grammar::default() })
}
