//! Trees and fields of random grammars with random bindings and no actions, so that alternatives share all they can.
//!
//! What a tree should be is worked out here from the reductions of a table in which each alternative has an action of its
//! own, and its fields by trying every way through that alternative.

mod bound;

use crate::support::derive::all_texts;
use crate::support::notation::{self, Named};
use crate::support::random::{Kind, Random};
use crate::support::run::Parser;
use bistack_automata::grammar::{Body, Head, Rule};
use bistack_automata::pattern::Pattern;
use bistack_automata::termination::{self, analyse};
use bound::{Bound, HELPERS};
use std::collections::HashSet;

/// A symbol of a sentential form.
struct Subtree {
    symbol: char,
    /// How many tokens it has.
    length: usize,
    /// Each child as `program.txt` prints it, and whether that has a token.
    children: Vec<(String, bool)>,
}

impl Subtree {
    /// Blanks stand between all tokens, and in a root also around them.
    fn print(&self, is_root: bool) -> String {
        let mut printed = format!("{}(", self.symbol);
        let mut follows_text = is_root;
        for (child, has_token) in &self.children {
            printed += if follows_text && *has_token { "_" } else { "" };
            printed += child;
            follows_text |= has_token;
        }
        printed + if is_root { "_)" } else { ")" }
    }
}

/// The tree of `text`, unless its fields could be filled in two ways.
fn tree(parser: &Parser, bodies: &[Bound], text: &str) -> Option<String> {
    let token_at = |at: usize| text.chars().nth(at).unwrap_or('$');
    let mut form: Vec<_> = text.chars().map(|symbol| Subtree { symbol, length: 1, children: Vec::new() }).collect();
    for step in parser.parse(text).steps {
        let body: Vec<_> = form.drain(step.at..step.at + step.body.len()).collect();
        let mut at = form[..step.at].iter().map(|before| before.length).sum();
        let mut children = Vec::new();
        for child in &body {
            children.push((child.symbol, token_at(at)));
            at += child.length;
        }
        children.push(('$', token_at(at)));

        let alternative = parser.named.grammar.rules[step.rule.index()].action.index();
        let mut ways = bodies[alternative].ways(&children);
        let way = ways.pop_first().expect("a handle matches its alternative");
        if !ways.is_empty() {
            return None;
        }

        let printed = body
            .iter()
            .zip(way)
            .map(|(child, names)| (format!("{}:{}", String::from_iter(names), child.print(false)), child.length > 0));
        let length = body.iter().map(|child| child.length).sum();
        form.insert(step.at, Subtree { symbol: step.head.chars().next()?, length, children: printed.collect() });
    }
    Some(form[0].print(true))
}

/// The item for `rule` with this `body`, unless the macro could take it for another rule.
fn item(named: &Named, rule: &Rule, body: &str, random: &mut Random) -> Option<String> {
    let head = named.name(rule.head.symbol()?);
    let Head::Context { left, right, .. } = &rule.head else { return Some(format!("{head} <- {body};")) };
    let mut spell = |context: &Body| match context {
        Pattern::Sequence(parts) if parts.is_empty() => Some(String::new()),
        _ => Bound::new(named, context, &mut None).spell(&mut Vec::new(), random),
    };
    let left = spell(left).filter(|left| !left.contains(char::is_uppercase))?;
    let right = spell(right)?;
    Some(format!("{left} {head} <- {left} {body} {}{right};", if right.is_empty() { "" } else { "&" }))
}

/// The function that checks `named`, unless the macro would refuse it or it accepts next to nothing.
fn check(name: usize, named: &Named, random: &mut Random) -> Option<String> {
    let parser = Parser::try_new(&named.with_variants())?;
    let bound = analyse(&parser.named.grammar, &parser.pilot);
    let forks = named.grammar.rules[0].fork.is_some();
    let rules = &named.grammar.rules;
    let different: HashSet<_> = rules.iter().map(|rule| (rule.head.pattern(), rule.handle())).collect();
    if !matches!(bound, termination::Bound::Linear | termination::Bound::Finite)
        || forks != parser.pilot.has_forks()
        || different.len() < rules.len()
    {
        return None;
    }

    let bodies: Vec<_> = rules.iter().map(|rule| Bound::new(named, &rule.body, &mut Some(random))).collect();
    let mut inline = Vec::new();
    let mut items: String = named.names[named.grammar.terminals..].iter().map(|name| format!("{name}: ();")).collect();
    for (rule, body) in rules.iter().zip(&bodies) {
        items += &item(named, rule, &body.spell(&mut inline, random)?, random)?;
    }
    let items = items.replace("S: ()", "pub S: ()") + &inline.concat() + HELPERS;

    let texts = all_texts(named.alphabet(), 5).into_iter().filter(|text| parser.accepts(text));
    let trees: Vec<_> = texts.filter_map(|text| Some((tree(&parser, &bodies, &text)?, text))).collect();
    let options =
        [if name.is_multiple_of(3) { "code(direct)" } else { "code(table)" }, if forks { ", fork" } else { "" }];
    // With a context or a fork, the macro may leave the parser to the table.
    let engine = match options {
        ["code(table)", _] => "Table",
        [_, ""] if named.grammar.is_context_free() => "DirectCode",
        _ => "",
    };
    (trees.len() > 2)
        .then(|| format!("check!(grammar{name}, [{}], [{engine}], {trees:?}, {items});\n", options.concat()))
}

#[test]
fn random_grammars_give_the_right_trees_and_fields() {
    let scale = std::env::var("BISTACK_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let draws: [fn(&mut Random) -> Named; 5] = [
        |random| notation::grammar(&random.grammar(Kind::Bnf)),
        |random| notation::grammar(&random.grammar(Kind::Ebnf)),
        |random| notation::grammar(&random.grammar(Kind::Context)),
        |random| notation::grammar(&random.grammar_with_lookaheads(Kind::Ebnf)),
        |random| notation::grammar(&random.grammar(Kind::Ebnf)).forking("SABC"),
    ];
    let mut random = Random::new(5);
    let mut functions = Vec::new();
    for (draw, wanted) in draws.into_iter().zip([3, 9, 4, 4, 5]) {
        let goal = functions.len() + wanted * scale;
        while functions.len() < goal {
            functions.extend(check(functions.len(), &draw(&mut random), &mut random));
        }
    }

    let calls: String = (0..functions.len()).map(|name| format!("grammar{name}() + ")).collect();
    let main = format!("fn main() {{ assert!({calls} 0 > 500, \"few repaired trees were compared\"); }}\n");
    crate::support::rustc::run_all("fields", &[[include_str!("program.txt"), &functions.concat(), &main].concat()]);
}
