//! Languages by brute force, straight from the patterns. Texts are strings of the symbols' names.

use super::notation::Named;
use super::run::Step;
use bistack_automata::grammar::{Body, Head, Rule};
use bistack_automata::pattern::Pattern;
use std::collections::{BTreeSet, HashSet};

pub type Texts = BTreeSet<String>;

/// How many sentential forms [`sentences`] expands for a grammar with longer heads.
const FORMS: usize = 300;
/// How much longer than a sentence the forms on the way to it may be.
const SLACK: usize = 2;

/// The sentences of at most `length` symbols.
///
/// For a context-free grammar these are all. With longer heads that is undecidable, and some may be missing.
pub fn sentences(named: &Named, length: usize) -> Texts {
    if named.grammar.is_context_free() {
        Words { named, length, cuts: false }.fixed_point()
    } else {
        search(named, length, FORMS)
    }
}

/// The sentences of a context-free grammar, each cut off after `length` symbols.
pub fn beginnings(named: &Named, length: usize) -> Texts {
    Words { named, length, cuts: true }.fixed_point()
}

/// Every text over `alphabet` of at most `length` symbols.
pub fn all_texts(alphabet: &[char], length: usize) -> Vec<String> {
    let (mut texts, mut next) = (vec![String::new()], 0);
    while let Some(text) = texts.get(next).filter(|text| text.len() < length).cloned() {
        texts.extend(alphabet.iter().map(|symbol| format!("{text}{symbol}")));
        next += 1;
    }
    texts
}

/// The sentences of at most `length` symbols that turn up in expanding `forms` sentential forms, the shortest first.
pub fn search(named: &Named, length: usize, forms: usize) -> Texts {
    let words = Words { named, length: length + SLACK, cuts: false };
    let themselves: Vec<_> = named.names.iter().map(|name| Texts::from([name.to_string()])).collect();
    let rules = named.grammar.rules.iter().map(|rule| (sides(named, rule), words.of(&rule.body, &themselves)));
    let rules: Vec<_> = rules.collect();
    let start = format!("{}$", named.entry());
    let (mut seen, mut open) = (HashSet::from([start.clone()]), BTreeSet::from([(0, start)]));
    for _ in 0..forms {
        let Some((_, form)) = open.pop_first() else { break };
        for ((left, head, right), bodies) in &rules {
            for at in (0..form.len()).filter(|&at| form[at..].starts_with(head)) {
                let (before, after) = (&form[..at], &form[at + head.len()..]);
                if !(0..=at).any(|from| matches(named, left, &before[from..])) || ends(named, right, after, 1) == 0 {
                    continue;
                }
                for body in bodies.iter().filter(|body| before.len() + body.len() + after.len() <= words.length + 1) {
                    let next = [before, body, after].concat();
                    if seen.insert(next.clone()) {
                        open.insert((next.len(), next));
                    }
                }
            }
        }
    }
    let is_sentence = |text: &&str| text.len() <= length && !text.contains(|name: char| name.is_ascii_uppercase());
    seen.iter().map(|form| form.trim_end_matches('$')).filter(is_sentence).map(str::to_owned).collect()
}

/// Whether `steps`, read backwards, derive `text` from the entry.
pub fn is_derivation(named: &Named, text: &str, steps: &[Step]) -> bool {
    let mut form = format!("{text}$");
    for step in steps {
        let Some(from) = step.at.checked_sub(step.left.len()) else { return false };
        let is_instance = |rule: &Rule| {
            let (left, head, right) = sides(named, rule);
            rule.action == named.grammar.rule(step.rule).action
                && head == step.head
                && matches(named, left, &step.left)
                && matches(named, &rule.body, &step.body)
                && matches(named, right, &step.right)
        };
        let handle = [&*step.left, &step.body, &step.right].concat();
        if !form[from..].starts_with(&handle) || !named.grammar.rules.iter().any(is_instance) {
            return false;
        }
        form.replace_range(step.at..step.at + step.body.len(), &step.head);
    }
    form == format!("{}$", named.entry())
}

/// The left context, what replaces the body, and the right context.
fn sides<'r>(named: &Named, rule: &'r Rule) -> (&'r Body, String, &'r Body) {
    static NONE: Body = Pattern::EMPTY;
    match &rule.head {
        Head::Plain(symbol) => (&NONE, named.name(*symbol).into(), &NONE),
        Head::Context { left, symbol, right } => (left, named.name(*symbol).into(), right),
        Head::Rewrite(parts) => (&NONE, parts.iter().map(|part| named.name(part.symbols[0])).collect(), &NONE),
    }
}

fn matches(named: &Named, pattern: &Body, text: &str) -> bool {
    ends(named, pattern, text, 1) >> text.len() == 1
}

/// Where matches of `pattern` in `text` end, if they begin at `starts`. Both are sets of positions, as bits.
fn ends(named: &Named, pattern: &Body, text: &str, starts: u128) -> u128 {
    match pattern {
        Pattern::Leaf(symbols) => {
            let fits = |&(at, name): &(usize, char)| starts >> at & 1 == 1 && symbols.contains(&named.id(name));
            text.char_indices().filter(fits).map(|(at, _)| 2 << at).sum()
        }
        Pattern::Mark(_) => starts,
        Pattern::Sequence(parts) => parts.iter().fold(starts, |starts, part| ends(named, part, text, starts)),
        Pattern::Choice(branches) => branches.iter().fold(0, |all, branch| all | ends(named, branch, text, starts)),
        Pattern::Repeat(repeat) => {
            let (mut all, mut reached) = (if repeat.min == 0 { starts } else { 0 }, starts);
            for round in 1..=repeat.max.unwrap_or(repeat.min + text.len() + 1) {
                if let Some(separator) = repeat.separator.as_ref().filter(|_| round > 1) {
                    reached = ends(named, separator, text, reached);
                }
                reached = ends(named, &repeat.item, text, reached);
                all |= if round >= repeat.min { reached } else { 0 };
            }
            all
        }
    }
}

/// Lists what patterns match, up to a length.
struct Words<'w> {
    named: &'w Named,
    length: usize,
    /// Whether a longer word is cut off, rather than dropped.
    cuts: bool,
}

impl Words<'_> {
    fn fixed_point(&self) -> Texts {
        let grammar = &self.named.grammar;
        let mut meanings = vec![Texts::new(); grammar.symbols];
        (0..grammar.terminals).for_each(|terminal| _ = meanings[terminal].insert(self.named.names[terminal].into()));
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for rule in grammar.rules.iter().rev() {
                let head = rule.head.symbol().expect("the grammar is context-free");
                for word in self.of(&rule.body, &meanings) {
                    grew |= meanings[head.index()].insert(word);
                }
            }
        }
        meanings.swap_remove(grammar.entries[0].index())
    }

    /// The words of `pattern`, where each symbol stands for any of its `meanings`.
    fn of(&self, pattern: &Body, meanings: &[Texts]) -> Texts {
        let empty = || Texts::from([String::new()]);
        match pattern {
            Pattern::Leaf(symbols) => symbols.iter().flat_map(|symbol| &meanings[symbol.index()]).cloned().collect(),
            Pattern::Mark(_) => empty(),
            Pattern::Sequence(parts) => {
                parts.iter().fold(empty(), |all, part| self.join(&all, &self.of(part, meanings)))
            }
            Pattern::Choice(branches) => branches.iter().flat_map(|branch| self.of(branch, meanings)).collect(),
            Pattern::Repeat(repeat) => {
                let item = self.of(&repeat.item, meanings);
                let separator = repeat.separator.as_ref().map_or_else(empty, |separator| self.of(separator, meanings));
                let later = self.join(&separator, &item);
                let (mut all, mut reached) = (if repeat.min == 0 { empty() } else { Texts::new() }, item);
                for round in 1..=repeat.max.unwrap_or(usize::MAX) {
                    if round >= repeat.min {
                        reached.retain(|word| all.insert(word.clone()) || round == 1);
                    }
                    if reached.is_empty() {
                        break;
                    }
                    reached = self.join(&reached, &later);
                }
                all
            }
        }
    }

    fn join(&self, fronts: &Texts, backs: &Texts) -> Texts {
        let fitted = |room: usize| -> BTreeSet<&str> {
            let kept = backs.iter().filter(|back| self.cuts || back.len() <= room);
            kept.map(|back| &back[..back.len().min(room)]).collect()
        };
        let mut by_room = vec![None; self.length + 1];
        let mut joined = Texts::new();
        for front in fronts {
            let room = self.length - front.len();
            joined.extend(by_room[room].get_or_insert_with(|| fitted(room)).iter().map(|back| [front, *back].concat()));
        }
        joined
    }
}
