//! Random parsing expression grammars, and how they are written for the macro.

use crate::support::random::Random;
use std::fmt::{Display, Formatter, Result};

#[derive(Clone, Debug)]
pub enum Expression {
    Literal(&'static str),
    /// One of these characters.
    Class(&'static str),
    Any,
    End,
    Rule(usize),
    Sequence(Vec<Expression>),
    Choice(Vec<Expression>),
    Repeat {
        item: Box<Expression>,
        separator: Option<Box<Expression>>,
        min: usize,
        max: Option<usize>,
    },
    Lookahead {
        inner: Box<Expression>,
        is_negated: bool,
    },
}

/// Rule 0 is the entry. A rule uses only later ones, unless it is drawn with recursion.
#[derive(Clone, Debug)]
pub struct Rule {
    pub body: Expression,
    pub is_inline: bool,
    pub has_no_skip: bool,
    pub allows_skip: bool,
}

/// What a grammar is drawn from.
#[derive(Clone, Copy)]
pub struct Kit {
    pub literals: &'static [&'static str],
    pub has_characters: bool,
    pub has_no_skip: bool,
}

pub fn draw(kit: Kit, random: &mut Random) -> Vec<Rule> {
    let count = 1 + random.below(4);
    let rule = |index: usize| {
        let body = kit.expression(if index == 0 { 3 } else { 2 }, index + 1..count, random);
        let is_inline = index > 0 && random.below(4) == 0;
        let has_no_skip = kit.has_no_skip && random.below(3) == 0;
        let allows_skip = kit.has_no_skip && !has_no_skip && !is_inline && random.below(2) == 0;
        Rule { body, is_inline, has_no_skip, allows_skip }
    };
    (0..count).map(rule).collect()
}

/// Rules of which some call an earlier one, or themselves, after a token. None is inline.
pub fn draw_with_recursion(kit: Kit, random: &mut Random) -> Vec<Rule> {
    fn add_calls(expression: &mut Expression, latest: usize, random: &mut Random) {
        match expression {
            Expression::Literal(_) if random.below(4) == 0 => {
                *expression =
                    Expression::Sequence(vec![expression.clone(), Expression::Rule(random.below(latest + 1))]);
            }
            Expression::Sequence(parts) | Expression::Choice(parts) => {
                parts.iter_mut().for_each(|part| add_calls(part, latest, random));
            }
            Expression::Repeat { item, .. } => add_calls(item, latest, random),
            _ => {}
        }
    }
    let mut rules = draw(kit, random);
    for (index, rule) in rules.iter_mut().enumerate() {
        rule.is_inline = false;
        add_calls(&mut rule.body, index, random);
    }
    rules
}

impl Expression {
    pub fn parts(&self) -> Vec<&Expression> {
        match self {
            Expression::Sequence(parts) | Expression::Choice(parts) => parts.iter().collect(),
            Expression::Repeat { item, separator, .. } => {
                [item].into_iter().chain(separator).map(|part| &**part).collect()
            }
            Expression::Lookahead { inner, .. } => vec![inner],
            _ => Vec::new(),
        }
    }
}

impl Kit {
    fn expression(self, depth: usize, rules: std::ops::Range<usize>, random: &mut Random) -> Expression {
        let inner = |random: &mut Random| self.expression(depth - 1, rules.clone(), random);
        let several = |random: &mut Random| (0..2 + random.below(2)).map(|_| inner(random)).collect();
        match if depth == 0 { 9 } else { random.below(10) } {
            0..3 => Expression::Sequence(several(random)),
            3..5 => Expression::Choice(several(random)),
            5..8 => {
                let (min, max) = random.pick(&[
                    (0, None),
                    (0, None),
                    (1, None),
                    (0, Some(1)),
                    (0, Some(1)),
                    (1, Some(3)),
                    (0, Some(2)),
                ]);
                let separator =
                    (max.is_none() && random.below(4) == 0).then(|| Box::new(self.leaf(rules.clone(), random)));
                Expression::Repeat { item: Box::new(inner(random)), separator, min, max }
            }
            8 => {
                let lookahead =
                    Expression::Lookahead { inner: Box::new(inner(random)), is_negated: random.below(3) > 0 };
                let mut parts = vec![lookahead, inner(random)];
                parts.rotate_left(usize::from(random.below(3) == 0));
                Expression::Sequence(parts)
            }
            _ => self.leaf(rules, random),
        }
    }

    fn leaf(self, rules: std::ops::Range<usize>, random: &mut Random) -> Expression {
        match random.below(20) {
            0..6 if !rules.is_empty() => Expression::Rule(rules.start + random.below(rules.len())),
            6..9 if self.has_characters => Expression::Class(random.pick(&["ab", "bé"])),
            9 if self.has_characters => Expression::Any,
            10 if random.below(3) == 0 => Expression::End,
            _ => Expression::Literal(random.pick(self.literals)),
        }
    }
}

impl Rule {
    /// What stands before the name of the rule at `index`.
    pub fn marks(&self, index: usize) -> String {
        let marks = [
            (self.is_inline, "#[inline] "),
            (self.has_no_skip, "#[no_skip] "),
            (self.allows_skip, "#[allow_skip] "),
            (index == 0, "pub "),
        ];
        marks.iter().filter(|mark| mark.0).map(|mark| mark.1).collect()
    }
}

/// The items of `rules`.
pub fn items(rules: &[Rule]) -> String {
    let item = |(index, rule): (usize, &Rule)| {
        let marks = rule.marks(index);
        match &rule.body {
            Expression::Choice(branches) => format!("{marks}r{index} <- {};\n", joined(branches, " | ")),
            body => format!("{marks}r{index} <- {body};\n"),
        }
    };
    rules.iter().enumerate().map(item).collect()
}

fn joined(parts: &[Expression], between: &str) -> String {
    parts.iter().map(Expression::to_string).collect::<Vec<_>>().join(between)
}

impl Display for Expression {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match self {
            Expression::Literal(text) => write!(out, "{text:?}"),
            Expression::Class(members) => {
                write!(out, "({})", members.chars().map(|member| format!("{member:?}")).collect::<Vec<_>>().join(" | "))
            }
            Expression::Any => write!(out, "ANY"),
            Expression::End => write!(out, "EOI"),
            Expression::Rule(index) => write!(out, "r{index}"),
            Expression::Sequence(parts) => write!(out, "({})", joined(parts, " ")),
            Expression::Choice(branches) => write!(out, "({})", joined(branches, " | ")),
            Expression::Repeat { item, separator: Some(separator), min, .. } => {
                write!(out, "({item} {} {separator})", if *min == 0 { "**" } else { "++" })
            }
            Expression::Repeat { item, min: 0, max: Some(1), .. } => write!(out, "({item}?)"),
            Expression::Repeat { item, min, max: Some(max), .. } => write!(out, "({item}{{{min},{max}}})"),
            Expression::Repeat { item, min, .. } => write!(out, "({item}{{{min},}})"),
            Expression::Lookahead { inner, is_negated: true } => write!(out, "!{inner}"),
            Expression::Lookahead { inner, .. } => write!(out, "peek!({inner})"),
        }
    }
}
