//! Numbers the symbols, depth-first over the leaves of the term tree, so that a class is a range where it can be.

use super::{Lowering, Mention, Model, Priority, Role, Symbol};
use crate::check::{Meaning, Member, Members, RuleIndex, TokenIndex, literal_text, spelled_tokens};
use crate::diagnostic::Problems;
use crate::syntax::{Expr, Subject, quoted, spell_unit};
use bistack_automata::SymbolId;
use bistack_automata::chars::CharSet;
use bistack_automata::grammar::SymbolSet;
use bistack_automata::pattern::Pattern;
use bistack_automata::util::{Arrange, CollectVec, Map, PushAll, Set};
use proc_macro2::Span;

/// A symbol that has no number yet.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Member(Member),
    Characters(CharSet),
}

impl Key {
    fn is_in(&self, members: &Members) -> bool {
        match self {
            Key::Member(member) => members.others.contains(member),
            Key::Characters(atom) => atom.first().is_some_and(|first| members.characters.contains(first)),
        }
    }
}

/// The number of each symbol.
pub(super) struct Numbers {
    members: Map<Member, SymbolId>,
    /// The first character of each terminal that is a set of them.
    atoms: Vec<(u32, SymbolId)>,
}

impl Numbers {
    fn insert(&mut self, key: &Key, symbol: SymbolId) {
        match key {
            Key::Member(member) => _ = self.members.insert(member.clone(), symbol),
            Key::Characters(atom) => self.atoms.push_all(atom.first().map(|first| (first, symbol))),
        }
    }

    /// Those of `members` that are symbols.
    pub fn of(&self, members: &Members) -> SymbolSet {
        let mut set: SymbolSet = members.others.iter().filter_map(|member| self.members.get(member).copied()).collect();
        if !members.characters.is_empty() {
            set.push_all(self.atoms.iter().filter(|atom| members.characters.contains(atom.0)).map(|atom| atom.1));
        }
        set.arrange();
        set.dedup();
        set
    }
}

impl<'s> Lowering<'_, 's> {
    pub(super) fn number_symbols(mut self, labelled: Vec<super::Labelled>) -> Model<'s> {
        let checked = self.checked;
        self.add_scanner_literals();
        let literals = self.sets.values().iter().fold(CharSet::default(), |all, set| all.union(&set.literals));
        let (mut keys, leaves) = (self.keys(&literals), self.class_leaves());
        keys[SymbolId::BUILT_IN..].arrange_by(|(key, _)| {
            let leaf = leaves.iter().position(|leaf| key.is_in(leaf));
            (matches!(key, Key::Member(Member::Rule(_))), leaf.unwrap_or(usize::MAX))
        });
        let spelled = self.take_spelled(&mut keys, &literals);
        let mut numbers = Numbers { members: Map::default(), atoms: Vec::new() };
        keys.iter().enumerate().for_each(|(index, (key, _))| numbers.insert(key, SymbolId::new(index)));
        let mut symbols =
            keys.iter().map(|(key, set)| self.symbol(key, set.map(|set| &self.mentions[set]), &literals)).collect_vec();
        for (literal, token) in spelled {
            let symbol = numbers.members[&Member::Token(token)];
            numbers.insert(&literal, symbol);
            let is_nocase = matches!(literal, Key::Member(Member::Nocase(_)));
            symbols[symbol.index()].priority = if is_nocase { Priority::Nocase } else { Priority::Literal };
        }
        for ranked in &self.levels.0 {
            for symbol in ranked.members.iter().flat_map(|members| numbers.of(members)) {
                symbols[symbol.index()].precedence = Some(ranked.precedence);
            }
        }
        if !self.problems.has_errors() {
            self.levels.warn_of_idle_tags(checked, self.problems);
        }
        let sets = self.sets.values().iter().map(|members| numbers.of(members)).collect_vec();
        let entries = checked.rules.iter().enumerate().filter(|(_, rule)| !rule.visibility.is_empty());
        let terminals = symbols.iter().filter(|symbol| !matches!(symbol.role, Role::Rule(_))).count();
        let mut model = Model {
            checked,
            terminals,
            variants: Vec::new(),
            long_lookaheads: std::mem::take(&mut self.long_lookaheads),
            token_variants: Default::default(),
            next_symbols: Vec::new(),
            lookaheads: self
                .lookaheads
                .values()
                .iter()
                .map(|lookahead| lookahead.allowed(&sets, terminals))
                .collect_vec(),
            classes: self.named_classes(&sets, &symbols),
            entries: entries
                .map(|(index, rule)| (numbers.members[&Member::Rule(RuleIndex::new(index))], rule))
                .collect_vec(),
            symbols,
            sets,
            inline_labels: self.inline_labels.into_iter().map(|(_, labelled)| labelled).collect_vec(),
            literal_of: self.literal_of,
            labelled,
            productions: self.productions,
            variables: self.variables,
            stacks: Vec::new(),
            endings: Some(Default::default()),
            looked_for: Vec::new(),
            patterns: Vec::new(),
            guards: Vec::new(),
            end_hook: None,
            foreign: Vec::new(),
        };
        super::scanner::add(&mut model, &numbers, self.problems);
        model
    }

    /// Takes the literals out of `keys` that are named tokens. `literals` are the characters that are written as literals.
    fn take_spelled(&self, keys: &mut Vec<(Key, Option<usize>)>, literals: &CharSet) -> Vec<(Key, TokenIndex)> {
        let mut spelled = Vec::new();
        for (literal, token) in spelled_tokens(self.checked) {
            if literal.characters.difference(literals).is_empty()
                && let Some(index) = keys.iter().position(|(key, _)| key.is_in(&literal))
            {
                spelled.push((keys.remove(index).0, token));
            }
        }
        spelled
    }

    /// Makes tokens of the literals that `token` and `reserve` name, whether or not a rule does.
    fn add_scanner_literals(&mut self) {
        let items = &self.checked.source.items;
        let declared = items
            .tokens
            .iter()
            .filter_map(|item| if let Subject::Literal(own) = &item.subject { Some(own) } else { None });
        for expr in declared.chain(&items.reserved) {
            if let Some(members) = self.members_of(expr) {
                self.set(members, expr, expr.place);
            }
        }
    }

    /// All symbols in the order of their first mention, each with the set that mentions it.
    fn keys(&self, literals: &CharSet) -> Vec<(Key, Option<usize>)> {
        let sets = self.sets.values();
        let users = (0..sets.len()).filter(|&set| !sets[set].characters.is_empty()).collect_vec();
        let mut classes = users.iter().map(|&set| sets[set].characters.clone()).collect_vec();
        classes.push_all(
            literals.ranges().iter().flat_map(|&(low, high)| (low..=high).map(|own| CharSet::range(own, own))),
        );
        classes.push_all(self.levels.0.iter().flat_map(|ranked| &ranked.members).map(|own| own.characters.clone()));
        let mut atoms = vec![Vec::new(); sets.len()];
        for (atom, holders) in CharSet::partition(&classes) {
            if let Some(&set) = holders.iter().min().and_then(|&first| users.get(first)) {
                atoms[set].push(Key::Characters(atom));
            }
        }
        let mut keys = vec![(Key::Member(Member::Eoi), None), (Key::Member(Member::Error), None)];
        let is_terminal = |member: &&Member| !matches!(member, Member::Rule(_));
        for (index, (set, atoms)) in sets.iter().zip(atoms).enumerate() {
            let members = set.others.iter().filter(is_terminal).cloned().map(Key::Member);
            keys.push_all(atoms.into_iter().chain(members).map(|key| (key, Some(index))));
        }
        for (index, item) in self.checked.source.items.tokens.iter().enumerate() {
            let (token, scope) = (TokenIndex::new(index), &self.checked.scope);
            if matches!(&item.subject, Subject::Named(name) if scope.meaning(&name.text) == Some(Meaning::Token(token)))
            {
                keys.push((Key::Member(Member::Token(token)), None));
            }
        }
        let rules = (0..self.instances.len()).filter(|&rule| self.is_symbol(&self.instances[rule]));
        keys.push_all(rules.map(|rule| (Key::Member(Member::Rule(RuleIndex::new(rule))), None)));
        let mut seen = Set::default();
        keys.retain(|(key, _)| seen.insert(key.clone()));
        keys
    }

    /// The leaves of all term trees, from left to right.
    fn class_leaves(&self) -> Vec<Members> {
        let (checked, classes) = (self.checked, &self.checked.source.items.classes);
        let roots = classes.iter().filter(|class| !class.is_inner);
        let mut work: Vec<&Expr> = roots.flat_map(|class| &class.members).rev().collect_vec();
        let (mut leaves, mut is_open) = (Vec::new(), vec![false; classes.len()]);
        while let Some(member) = work.pop() {
            match member.as_name().and_then(|name| checked.scope.meaning(&name.text)) {
                Some(Meaning::Class(class)) if !std::mem::replace(&mut is_open[class.index()], true) => {
                    work.push_all(classes[class.index()].members.iter().rev());
                }
                _ => leaves.extend(checked.lexical.evaluator(&checked.scope, &mut Problems::default()).members(member)),
            }
        }
        leaves
    }

    fn symbol(&self, key: &Key, mention: Option<&Mention>, literals: &CharSet) -> Symbol<'s> {
        let (checked, bytes) = (self.checked, self.checked.source.bytes);
        let place = mention.map_or(Span::call_site().into(), |mention| mention.place);
        let plain = |name, role, text| Symbol::plain(name, role, place, text);
        let member = match key {
            Key::Member(member) => member,
            Key::Characters(atom) => {
                let text = Some(Pattern::Leaf(atom.clone()));
                return match atom.first().filter(|&first| literals.contains(first)) {
                    Some(unit) => plain(quoted(&[unit], bytes), Role::Literal, text),
                    None => plain(self.name_of_atom(atom), Role::Atom, text),
                };
            }
        };
        let ty = self.type_of(member).cloned();
        match member {
            Member::Eoi => plain("EOI".into(), Role::BuiltIn, None),
            Member::Error => plain("ERROR".into(), Role::BuiltIn, None),
            Member::Literal(units) => {
                plain(quoted(units, bytes), Role::Literal, Some(literal_text(units, false, bytes)))
            }
            Member::Nocase(units) => plain(quoted(units, bytes), Role::Nocase, Some(literal_text(units, true, bytes))),
            Member::Token(token) => {
                let (item, marks) = (checked.scope.token(*token), Some(&checked.token_marks[token.index()]));
                let name = if let Subject::Named(name) = &item.subject { name.text.clone() } else { String::new() };
                let text = checked.lexical.token(*token).cloned();
                Symbol { marks, ty, place: item.place.last.into(), ..plain(name, Role::Token(item), text) }
            }
            Member::Rule(rule) => {
                let instance = &self.instances[rule.index()];
                let definition = &checked.rules[instance.definition.index()];
                let (marks, place) = (Some(&definition.marks), definition.name.span.into());
                Symbol { marks, ty, place, ..plain(instance.name.clone(), Role::Rule(definition), None) }
            }
        }
    }

    /// The name of the smallest class that holds `atom`, or else how a rule spells it.
    fn name_of_atom(&self, atom: &CharSet) -> String {
        let classes = self.checked.source.items.classes.iter().zip(self.checked.lexical.classes());
        let named = classes.filter_map(|(class, members)| Some((&class.name.text, members.as_ref()?)));
        let spelled = self.mentions.iter().map(|mention| &mention.spelling).zip(self.sets.values());
        let holders =
            named.chain(spelled).filter(|(name, own)| !name.is_empty() && atom.difference(&own.characters).is_empty());
        let size =
            |members: &Members| members.characters.ranges().iter().map(|(low, high)| high - low + 1).sum::<u32>();
        let first = || format!("'{}'", spell_unit(atom.first().unwrap_or(0), '\'', self.checked.source.bytes));
        holders.min_by_key(|(_, members)| size(members)).map_or_else(first, |(name, _)| name.clone())
    }

    fn named_classes(&self, sets: &[SymbolSet], symbols: &[Symbol]) -> Vec<(String, SymbolSet)> {
        let mut classes = Vec::new();
        for (mention, set) in self.mentions.iter().zip(sets).filter(|(mention, _)| !mention.spelling.is_empty()) {
            let label = match self.checked.scope.meaning(&mention.spelling) {
                Some(Meaning::Class(class)) => self.checked.class_marks[class.index()].label.as_ref(),
                _ if set.len() > 1 || set.iter().any(|own| matches!(symbols[own.index()].role, Role::Atom)) => None,
                _ => continue,
            };
            classes.push((label.unwrap_or(&mention.spelling).clone(), set.clone()));
        }
        classes
    }
}
