//! Writes a numbered grammar in the language of the macro.

use crate::support::notation::Named;
use bistack_automata::grammar::{Body, Head, Method, Rule, SymbolSet};
use bistack_automata::pattern::{Mark, Pattern, Repeat};
use bistack_automata::shape::{Purpose, two_readings};
use bistack_automata::util::Set;
use std::collections::BTreeMap;

/// The parts of a grammar's source that its rules do not fix.
pub trait Style {
    /// How a rule names this terminal.
    fn terminal(&self, name: char) -> String;
    /// The block of the rule at `index`. `shown` is an array with the value of each binding.
    fn rule_action(&mut self, index: usize, head: char, shown: &str) -> String;
    /// The block of a branch of a group.
    fn group_action(&mut self, shown: &str) -> String;
    /// What stands before the declaration of `head`.
    fn attributes(&self, _head: char) -> &str {
        ""
    }
}

/// What the attributes say, with commas between.
pub fn options(named: &Named) -> String {
    let method = Some(named.grammar.method).filter(|&method| method != Method::Minimal);
    let options =
        [method.map(|own| format!("method({own:?})")), named.grammar.prefer.map(|own| format!("prefer({own:?})"))];
    options.into_iter().flatten().collect::<Vec<_>>().join(", ").to_lowercase()
}

/// The items, unless a value could be filled in two ways or the macro would read a rule as one of another kind.
pub fn items(named: &Named, has_values: bool, style: &mut dyn Style) -> Option<String> {
    let (mut items, mut seen) = (String::new(), Set::default());
    for (index, rule) in named.grammar.rules.iter().enumerate() {
        let handle = rule.handle();
        if has_two_readings(&handle) || !seen.insert((rule.head.pattern(), handle)) {
            return None;
        }
        items += &alternative(named, index, rule, has_values, style)?;
    }
    let ty = if has_values { "String" } else { "()" };
    let declare = |&name: &char| {
        let visibility = if name == named.entry() { "pub" } else { "" };
        format!("{} {visibility} {name}: {ty};\n", style.attributes(name))
    };
    let declarations: String = named.names[named.grammar.terminals..].iter().map(declare).collect();
    Some(declarations + &precedence(named) + &items)
}

/// An entry that no test calls. It has so many states that the direct parser of the whole grammar shares its steps.
pub fn padding(named: &Named, style: &dyn Style) -> String {
    format!("pub padding <- {}{{101}} => {{}};\n", style.terminal(named.alphabet()[0]))
}

fn precedence(named: &Named) -> String {
    let mut lines = BTreeMap::new();
    for (name, own) in named.names.iter().zip(&named.grammar.precedence).filter_map(|(name, own)| Some((name, (*own)?)))
    {
        let keyword = || format!("{:?}", own.associativity).to_lowercase().replace("unspecified", "order");
        *lines.entry(own.level).or_insert_with(keyword) += &format!(" {name:?}");
    }
    let lines: String = lines.into_values().map(|line| line + ";").collect();
    if lines.is_empty() { lines } else { format!("precedence {{ {lines} }}") }
}

/// Whether bindings in `pattern` could be filled in two ways.
pub fn has_two_readings(pattern: &Body) -> bool {
    two_readings(&with_rounds(pattern)).is_some()
}

fn with_rounds(pattern: &Body) -> Pattern<(SymbolSet, Purpose)> {
    match pattern {
        Pattern::Sequence(parts) => Pattern::Sequence(parts.iter().map(with_rounds).collect()),
        Pattern::Choice(branches) => Pattern::Choice(branches.iter().map(with_rounds).collect()),
        Pattern::Repeat(repeat) => {
            let item = Pattern::Sequence(vec![Pattern::Mark(Mark::Round), with_rounds(&repeat.item)]);
            let separator = repeat.separator.as_ref().map(with_rounds);
            Pattern::Repeat(Box::new(Repeat { item, separator, min: repeat.min, max: repeat.max, is_lazy: false }))
        }
        _ => pattern.map(&mut |set| Pattern::Leaf((set.clone(), Purpose::Own))),
    }
}

fn alternative(named: &Named, index: usize, rule: &Rule, has_values: bool, style: &mut dyn Style) -> Option<String> {
    let mut plain = |pattern: &Body| {
        let parts: Option<Vec<_>> = parts(pattern).iter().map(|part| spell(named, part, false, style)).collect();
        Some(parts?.join(" "))
    };
    let (left, right) = match &rule.head {
        Head::Plain(_) => (String::new(), String::new()),
        Head::Context { left, right, .. } => (plain(left)?, plain(right)?),
        Head::Rewrite(_) => return Some(format!("{} <- {};", plain(&rule.head.pattern())?, plain(&rule.body)?)),
    };
    let head = named.name(rule.head.symbol()?);

    // With the head's name in its left context, or a rule there and that name last in the body, it could be split elsewhere.
    let ends_with_head = plain(&rule.body)?.ends_with(head) && left.contains(char::is_uppercase);
    if left.contains(head) || ends_with_head {
        return None;
    }

    let right = if right.is_empty() { right } else { format!("&{right}") };
    let (body, shown) = bound(named, &rule.body, has_values, style)?;
    let action =
        if has_values { format!("=> {{ {} }}", style.rule_action(index, head, &shown)) } else { String::new() };
    Some(format!("{left} {head} <- {left} {body} {right} {action};\n"))
}

fn parts(pattern: &Body) -> &[Body] {
    if let Pattern::Sequence(parts) = pattern { parts } else { std::slice::from_ref(pattern) }
}

/// The parts of `pattern`, bound if `has_values`, and an array that shows them.
fn bound(named: &Named, pattern: &Body, has_values: bool, style: &mut dyn Style) -> Option<(String, String)> {
    let (mut body, mut names) = (String::from(if parts(pattern).is_empty() { "()" } else { "" }), String::new());
    for (index, part) in parts(pattern).iter().enumerate() {
        let mut is_valued = index % 2 == 0;
        part.for_each_leaf(&mut |set| is_valued |= set.iter().any(|&symbol| !named.grammar.is_terminal(symbol)));
        if has_values && is_valued {
            body += &format!("v{index}:");
            names += &format!("v{index}.show(),");
        }
        body += &(spell(named, part, has_values && is_valued, style)? + " ");
    }
    Some((body, format!("[{names}]")))
}

fn spell(named: &Named, pattern: &Body, is_valued: bool, style: &mut dyn Style) -> Option<String> {
    let mut branch = |branch: &Body| {
        let (body, shown) = bound(named, branch, is_valued, style)?;
        Some(if is_valued { format!("{body} => {{ {} }}", style.group_action(&shown)) } else { body })
    };
    Some(match pattern {
        Pattern::Leaf(set) if set.len() > 1 => spell(
            named,
            &Pattern::Choice(set.iter().map(|&member| Pattern::Leaf(vec![member])).collect()),
            is_valued,
            style,
        )?,
        Pattern::Leaf(set) => match named.names[set[0].index()] {
            '$' => "EOI".into(),
            name if name.is_ascii_uppercase() => name.into(),
            name => style.terminal(name),
        },
        Pattern::Sequence(_) => format!("({})", branch(pattern)?),
        Pattern::Choice(branches) => {
            format!("({})", branches.iter().map(branch).collect::<Option<Vec<_>>>()?.join(" | "))
        }
        Pattern::Repeat(repeat) => {
            let separator = repeat
                .separator
                .as_ref()
                .map(|separator| spell(named, separator, false, style).filter(|_| is_terminal(named, separator)));
            let operator = match (separator, repeat.min, repeat.max) {
                (Some(separator), min @ (0 | 1), None) => format!(" {} {}", ["**", "++"][min], separator?),
                (Some(_), ..) => return None,
                (_, 0, Some(1)) => "?".into(),
                (_, min, max) => format!("{{{min},{}}}", max.map_or(String::new(), |max| max.to_string())),
            };
            format!("({}{operator})", spell(named, &repeat.item, is_valued, style)?)
        }
        Pattern::Mark(_) => return None,
    })
}

fn is_terminal(named: &Named, pattern: &Body) -> bool {
    matches!(pattern, Pattern::Leaf(set) if set.len() == 1 && named.grammar.is_terminal(set[0]))
}
