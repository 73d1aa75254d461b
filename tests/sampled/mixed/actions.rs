//! Draws the actions of a grammar, and which of its rules are inline.
//!
//! The value of a rule that has a node in the tree is `⟨S1 0..3|..⟩`, with its head, its number, its span if the action
//! reads that, and the values of its bindings. Inline rules and groups have parentheses.

use super::features::{Feature, Features};
use super::tokens::Tokens;
use crate::source::{Style, has_two_readings};
use crate::support::notation::Named;
use crate::support::random::Random;
use bistack_automata::SymbolId;
use bistack_automata::grammar::Rule;
use bistack_automata::pattern::Pattern;

pub struct Actions<'a> {
    tokens: &'a Tokens,
    features: &'a Features,
    random: &'a mut Random,
    inline: Option<char>,
    /// Whether a group has been given an action that names `state`, if any may.
    pub has_group_action: bool,
}

impl<'a> Actions<'a> {
    /// `None` if an inline rule is wanted, and no rule can be one.
    pub fn draw(named: &Named, tokens: &'a Tokens, features: &'a Features, random: &'a mut Random) -> Option<Self> {
        let mut heads = named.names[named.grammar.terminals..].iter().copied();
        let inline = match features.has(Feature::InlineActions) {
            true => Some(heads.find(|&head| head != named.entry() && can_be_inline(named, named.id(head)))?),
            false => None,
        };
        Some(Actions { tokens, features, random, inline, has_group_action: false })
    }

    fn block(&mut self, label: &str, brackets: [char; 2], shown: &str, names_state: bool) -> String {
        let reads_span = self.features.has(Feature::Spans) && self.random.below(4) > 0;
        let span = if reads_span { "Some(span.clone())" } else { "None" };
        let value = format!("value({label:?}, {brackets:?}, {span}, &{shown})");

        if names_state && self.features.has(Feature::LoggedActions) {
            format!("let value = {value}; state.act(&value, 0..0)?; value")
        } else if self.features.has(Feature::FailingActions) {
            format!("unless_unlucky({value})?")
        } else {
            value
        }
    }
}

impl Style for Actions<'_> {
    fn terminal(&self, name: char) -> String {
        self.tokens.terminals[&name].name.clone()
    }

    fn rule_action(&mut self, index: usize, head: char, shown: &str) -> String {
        let is_inline = self.inline == Some(head);
        let names_state = self.random.below(3) > 0;
        self.block(&format!("{head}{index}"), if is_inline { ['(', ')'] } else { ['⟨', '⟩'] }, shown, names_state)
    }

    fn group_action(&mut self, shown: &str) -> String {
        let names_state = self.features.has(Feature::GroupActions) && self.random.below(3) > 0;
        self.has_group_action |= names_state;
        self.block("group", ['(', ')'], shown, names_state)
    }

    fn attributes(&self, head: char) -> &str {
        if self.inline == Some(head) { "#[inline]" } else { "" }
    }
}

/// Whether `head` can be written out in one pass, and no binding could then be filled in two ways.
fn can_be_inline(named: &Named, head: SymbolId) -> bool {
    let rules = &named.grammar.rules;
    let alternatives = rules.iter().filter(|rule| rule.head.symbol() == Some(head));
    let body = Pattern::Choice(alternatives.map(|rule| rule.body.clone()).collect());

    let mut is_recursive = false;
    body.for_each_leaf(&mut |set| is_recursive |= set.contains(&head));

    let member = |&symbol: &SymbolId| if symbol == head { body.clone() } else { Pattern::Leaf(vec![symbol]) };
    let written_out = |rule: &Rule| rule.body.map(&mut |set| Pattern::Choice(set.iter().map(member).collect()));
    !is_recursive && !rules.iter().any(|rule| has_two_readings(&written_out(rule)))
}
