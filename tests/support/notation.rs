//! A notation for test grammars in which each symbol is one character.
//!
//! ```text
//! left + ; S <- S + S | '(' S ')' | [ab]+ ; A <- a <b c?> $ ; c B <- B c
//! ```
//!
//! Capitals are nonterminals, `$` is the end of the input, and the first head is the entry. Patterns have `( | )`,
//! classes `[ab]`, the suffixes `? * +` and `{1,3}` with no blank before them, `x*/s` for a list separated by `s`, and `@x`
//! for the precedence of `x`. `A <- α <ω> β` is the context rule `α A β <- α ω β`. Any other head is a rewriting rule.
//! `&x` and `~x` say that the next token is, or is not, `x`, which may be a class. A backtick after a repetition makes it lazy.

use bistack_automata::SymbolId;
use bistack_automata::grammar::{
    ActionId, Associativity, Body, Fork, Grammar, Head, HeadPart, LookaheadId, Method, Precedence, Prefer, Rule,
    SymbolSet,
};
use bistack_automata::net::Variants;
use bistack_automata::pattern::{Mark, Pattern, Repeat};
use bistack_formats::table::HeadSymbol;
use std::collections::BTreeSet;

/// A grammar with the names of its symbols.
#[derive(Clone, Debug)]
pub struct Named {
    pub grammar: Grammar,
    /// The character of each symbol, by id.
    pub names: Vec<char>,
    source: String,
}

impl std::fmt::Display for Named {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "`{}` ({:?}, prefer {:?})", self.source, self.grammar.method, self.grammar.prefer)
    }
}

/// Reads a grammar. Each alternative has an action of its own.
pub fn grammar(source: &str) -> Named {
    let (rules, levels): (Vec<_>, Vec<_>) = source.split(';').partition(|item| item.contains("<-"));
    let mut named = Named { grammar: Grammar::default(), names: Vec::new(), source: source.to_owned() };
    // The first reading only collects the symbols, so that terminals can be numbered before nonterminals.
    let mut seen = BTreeSet::new();
    for rule in &rules {
        let id = &mut |name| (seen.insert(name), SymbolId::EOI).1;
        Reader { rest: rule, id, precedence: &|_| None, lookaheads: &mut Vec::new() }.rules();
    }
    let (nonterminals, terminals): (Vec<_>, Vec<_>) =
        seen.into_iter().filter(|&name| name != '$').partition(char::is_ascii_uppercase);
    named.names = [&['$', '!'][..], &terminals, &nonterminals].concat();
    let precedence = |name| precedence(&levels, name);
    let mut lookaheads = Vec::new();
    let read = |rule: &&str| {
        Reader { rest: rule, id: &mut |name| named.id(name), precedence: &precedence, lookaheads: &mut lookaheads }
            .rules()
    };
    let mut rules: Vec<_> = rules.iter().flat_map(read).collect();
    rules.iter_mut().enumerate().for_each(|(index, rule)| rule.action = ActionId::new(index));
    let terminals = SymbolId::BUILT_IN + terminals.len();
    let allowed = |(set, is_negated): &(SymbolSet, bool)| {
        (0..terminals).map(SymbolId::new).filter(|terminal| set.contains(terminal) != *is_negated).collect()
    };
    named.grammar = Grammar {
        terminals,
        lookaheads: lookaheads.iter().map(allowed).collect(),
        symbols: named.names.len(),
        entries: rules.iter().find_map(|rule| rule.head.symbol()).into_iter().collect(),
        rules,
        precedence: named.names.iter().map(|&name| precedence(name)).collect(),
        ..Grammar::default()
    };
    named
}

fn precedence(levels: &[&str], name: char) -> Option<Precedence> {
    levels.iter().zip(0..).find_map(|(line, level)| {
        let (keyword, members) = line.trim().split_once(' ')?;
        let associativity = match keyword {
            "left" => Associativity::Left,
            "right" => Associativity::Right,
            "nonassoc" => Associativity::Nonassoc,
            "level" => Associativity::Unspecified,
            _ => panic!("`{line}` is neither a rule nor a precedence level"),
        };
        members.contains(name).then_some(Precedence { level, associativity })
    })
}

impl Named {
    pub fn method(&self, method: Method) -> Named {
        self.changed(|grammar| grammar.method = method)
    }

    pub fn prefer(&self, prefer: Option<Prefer>) -> Named {
        self.changed(|grammar| grammar.prefer = prefer)
    }

    /// The same grammar with no actions, as in the slides: alternatives share final items, and repetitions may fold.
    pub fn without_actions(&self) -> Named {
        self.changed(|grammar| {
            grammar.rules.iter_mut().for_each(|rule| (rule.action, rule.blind) = (ActionId::new(0), true));
        })
    }

    /// The same grammar, in which the rules of these `heads` fork.
    pub fn forking(&self, heads: &str) -> Named {
        self.with_rules_of(heads, |_, rule| rule.fork = Some(Fork::Plain))
    }

    /// The same grammar, in which the rules of these `heads` have `prefer`.
    pub fn preferring(&self, heads: &str, prefer: Prefer) -> Named {
        self.with_rules_of(heads, |_, rule| rule.prefer = Some(prefer))
    }

    /// The same grammar, in which the alternatives of `head` are operators, the loosest first.
    ///
    /// `groupings` has `l`, `r` or `n` for each: left, right or nonassoc. Those beyond it are left.
    pub fn operators(&self, head: char, groupings: &str) -> Named {
        let mut named = self.with_rules_of(&head.to_string(), |index, rule| {
            let associativity = match groupings.as_bytes().get(index) {
                Some(b'r') => Associativity::Right,
                Some(b'n') => Associativity::Nonassoc,
                _ => Associativity::Left,
            };
            rule.operator = Some(Precedence { level: index as u16, associativity });
        });
        named.source += &format!(" with operators {head}:{groupings}");
        named
    }

    /// The same grammar as the tables need it: with its rules split for the lookaheads before them.
    pub fn with_variants(&self) -> Named {
        let Some(variants) = Variants::new(&self.grammar).unwrap() else { return self.clone() };
        let mut split = self.changed(|grammar| *grammar = variants.apply(grammar));
        let original = |index| self.name(split.grammar.original(SymbolId::new(index)));
        split.names = (0..split.grammar.symbols).map(original).collect();
        split
    }

    fn with_rules_of(&self, heads: &str, change: impl Fn(usize, &mut Rule)) -> Named {
        let is_chosen = |rule: &&mut Rule| rule.head.symbol().is_some_and(|head| heads.contains(self.name(head)));
        self.changed(|grammar| {
            grammar.rules.iter_mut().filter(is_chosen).enumerate().for_each(|(index, rule)| change(index, rule));
        })
    }

    pub fn changed(&self, change: impl FnOnce(&mut Grammar)) -> Named {
        let mut named = self.clone();
        change(&mut named.grammar);
        named
    }

    pub fn id(&self, name: char) -> SymbolId {
        let index = self.names.iter().position(|&known| known == name);
        SymbolId::new(index.unwrap_or_else(|| panic!("{self} has no `{name}`")))
    }

    pub fn name(&self, id: SymbolId) -> char {
        self.names[id.index()]
    }

    /// The terminals that an input can hold.
    pub fn alphabet(&self) -> &[char] {
        &self.names[SymbolId::BUILT_IN..self.grammar.terminals]
    }

    pub fn entry(&self) -> char {
        self.name(self.grammar.entries[0])
    }
}

struct Reader<'r> {
    rest: &'r str,
    id: &'r mut dyn FnMut(char) -> SymbolId,
    precedence: &'r dyn Fn(char) -> Option<Precedence>,
    /// The tokens of each lookahead, and whether it is negated.
    lookaheads: &'r mut Vec<(SymbolSet, bool)>,
}

impl Reader<'_> {
    fn rules(&mut self) -> Vec<Rule> {
        let mut head = Vec::new();
        while !self.eat("<-") {
            head.push(self.name());
        }
        let mut rules = vec![self.alternative(&head)];
        while self.eat("|") {
            rules.push(self.alternative(&head));
        }
        assert_eq!(self.rest, "", "this is left over after a rule");
        rules
    }

    fn alternative(&mut self, head: &[char]) -> Rule {
        let ids: Vec<_> = head.iter().map(|&name| (self.id)(name)).collect();
        let mut body = self.sequence();
        let head = if self.eat("<") {
            let left = std::mem::replace(&mut body, self.sequence());
            assert!(self.eat(">"));
            Head::Context { left, symbol: ids[0], right: self.sequence() }
        } else if matches!(head, [name] if name.is_ascii_uppercase()) {
            Head::Plain(ids[0])
        } else {
            rewriting_head(&ids, &body)
        };
        Rule::new(head, body, ActionId::new(0))
    }

    fn sequence(&mut self) -> Body {
        let mut parts = Vec::new();
        while !self.rest.trim_start().starts_with([')', '|', '<', '>']) && !self.rest.trim().is_empty() {
            let mut part = self.atom();
            while let Some((min, max)) = self.bounds() {
                let separator = (self.rest.starts_with('/') && self.eat("/")).then(|| self.atom());
                let is_lazy = self.rest.starts_with('`') && self.eat("`");
                part = Pattern::Repeat(Box::new(Repeat { item: part, separator, min, max, is_lazy }));
            }
            parts.push(part);
        }
        Pattern::Sequence(parts)
    }

    fn bounds(&mut self) -> Option<(usize, Option<usize>)> {
        let (bounds, length) = match self.rest.as_bytes() {
            [b'?', ..] => ((0, Some(1)), 1),
            [b'*', ..] => ((0, None), 1),
            [b'+', ..] => ((1, None), 1),
            [b'{', min, b',', max, b'}', ..] => ((usize::from(min - b'0'), Some(usize::from(max - b'0'))), 5),
            _ => return None,
        };
        self.rest = &self.rest[length..];
        Some(bounds)
    }

    fn atom(&mut self) -> Body {
        if self.eat("(") {
            let mut branches = vec![self.sequence()];
            while self.eat("|") {
                branches.push(self.sequence());
            }
            assert!(self.eat(")"));
            return Pattern::Choice(branches);
        }
        if self.eat("@") {
            let tag = self.name();
            return (self.precedence)(tag).map_or(Pattern::EMPTY, |level| Pattern::Mark(Mark::Precedence(level)));
        }
        let is_negated = self.eat("~");
        if is_negated || self.eat("&") {
            let set = self.class();
            self.lookaheads.push((set, is_negated));
            return Pattern::Mark(Mark::Lookahead(LookaheadId::new(self.lookaheads.len() - 1)));
        }
        Pattern::Leaf(self.class())
    }

    fn class(&mut self) -> SymbolSet {
        let is_class = self.eat("[");
        let mut members = BTreeSet::new();
        while members.is_empty() || is_class && !self.eat("]") {
            let name = self.name();
            members.insert((self.id)(name));
        }
        members.into_iter().collect()
    }

    fn name(&mut self) -> char {
        let is_quoted = self.eat("'");
        let name = char::from(self.rest.as_bytes()[0]);
        self.rest = &self.rest[1 + usize::from(is_quoted)..];
        name
    }

    fn eat(&mut self, text: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }
}

/// Each symbol is taken from the first equal one of the body that is still free, if the body is a plain string.
fn rewriting_head(head: &[SymbolId], body: &Body) -> Head {
    let mut free: Vec<_> = match body {
        Pattern::Sequence(parts) if parts.iter().all(|part| matches!(part, Pattern::Leaf(_))) => {
            parts.iter().map(Some).collect()
        }
        _ => Vec::new(),
    };
    let part = |&symbol: &SymbolId| {
        let found = free.iter().position(|&part| part == Some(&Pattern::Leaf(vec![symbol])));
        let source = match found.inspect(|&index| free[index] = None) {
            Some(index) if index + 1 == free.len() => HeadSymbol::FromEnd(0),
            Some(index) => HeadSymbol::FromStart(index),
            None => HeadSymbol::New(symbol),
        };
        HeadPart { source, symbols: vec![symbol] }
    };
    Head::Rewrite(head.iter().map(part).collect())
}
