//! What each name stands for. Classes, fragments, tokens and rules share one namespace.

use crate::diagnostic::{Problem, Problems};
use crate::syntax::{Items, Name, TokenItem};
use bistack_automata::util::Map;

bistack_formats::index_types! {
    /// A class, in the list of the syntax tree.
    pub struct ClassIndex;
    /// A fragment, in the list of the syntax tree.
    pub struct FragmentIndex;
    /// A `token` or `skip` item, in the list of the syntax tree.
    pub struct TokenIndex;
    /// A rule's name. Lowering adds further ones, for rules with their arguments.
    pub struct RuleIndex;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Meaning {
    Class(ClassIndex),
    Fragment(FragmentIndex),
    Token(TokenIndex),
    Rule(RuleIndex),
    Any,
    Eoi,
    Error,
}

/// A grammar may define these names itself.
const BUILT_IN: [(&str, Meaning); 3] = [("ANY", Meaning::Any), ("EOI", Meaning::Eoi), ("ERROR", Meaning::Error)];

impl Meaning {
    pub fn noun(self) -> &'static str {
        match self {
            Meaning::Class(_) | Meaning::Any => "a class",
            Meaning::Fragment(_) => "a fragment",
            Meaning::Token(_) | Meaning::Eoi | Meaning::Error => "a token",
            Meaning::Rule(_) => "a rule",
        }
    }
}

pub struct Scope<'s> {
    pub items: &'s Items,
    pub bytes: bool,
    /// Whether `EOI` can stand in a pattern over characters.
    pub has_end: bool,
    /// Whether patterns over characters are for a scanner, and not for a search or for rewriting.
    pub has_scanner: bool,
    names: Map<&'s str, (Meaning, &'s Name)>,
}

/// How pest's built-in rules begin, and what to write for them.
const PEST_NAMES: [(&str, &str); 3] = [
    ("SOI", "an entry begins at the start of the input, so leave it out"),
    ("ASCII_", "write the range, such as `'0'..='9'`, or define a `class`"),
    ("NEWLINE", r#"define it, as `NEWLINE <- "\n" | "\r\n" | "\r";`"#),
];

impl TokenItem {
    /// Whether it is only `token Name;`. If the token is defined elsewhere, that lists it in a mode.
    pub fn is_bare(&self) -> bool {
        self.pattern.is_none()
            && self.foreign.is_none()
            && self.ty.is_none()
            && self.action.is_none()
            && !self.is_broken
    }
}

impl<'s> Scope<'s> {
    /// The scope of everything but rules.
    pub fn new(items: &'s Items, bytes: bool, problems: &mut Problems) -> Self {
        let mut scope = Scope { items, bytes, has_end: false, has_scanner: false, names: Map::default() };
        for (index, class) in items.classes.iter().enumerate() {
            scope.define(&class.name, Meaning::Class(ClassIndex::new(index)), problems);
        }
        for (index, fragment) in items.fragments.iter().enumerate() {
            scope.define(&fragment.name, Meaning::Fragment(FragmentIndex::new(index)), problems);
        }
        for bare in [false, true] {
            for (index, item) in items.tokens.iter().enumerate().filter(|(_, item)| item.is_bare() == bare) {
                let Some(name) = item.name() else { continue };
                if !(bare
                    && matches!(scope.meaning(&name.text), Some(Meaning::Token(token)) if scope.token(token).mode != item.mode && scope.token(token).skip_name.is_none()))
                {
                    scope.define(name, Meaning::Token(TokenIndex::new(index)), problems);
                }
            }
        }
        scope
    }

    /// False if the name is taken.
    pub fn define(&mut self, name: &'s Name, meaning: Meaning, problems: &mut Problems) -> bool {
        let &mut (known, first) = self.names.entry(&name.text).or_insert((meaning, name));
        if known != meaning {
            let problem = Problem::new(name.span, format!("`{name}` is defined twice"));
            problems.error(problem.related(first.span, format!("`{name}` is also defined here, as {}", known.noun())));
        }
        known == meaning
    }

    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        let built_in = || BUILT_IN.iter().find(|known| known.0 == name).map(|known| known.1);
        self.names.get(name).map(|entry| entry.0).or_else(built_in)
    }

    /// The meaning of `name`. If it has none, an error has been reported, now or before.
    pub fn resolve(&self, name: &Name, problems: &mut Problems) -> Option<Meaning> {
        let meaning = self.meaning(&name.text);
        if meaning.is_none() && !self.items.unread.contains(&name.text) {
            let problem = Problem::new(name.span, format!("`{name}` is not defined"));
            problems.error(match self.items.switched.contains(&name.text) {
                true => problem.note("it is named in an item that `#[cfg]` has switched off, in whole or in part"),
                false => match PEST_NAMES.iter().find(|known| name.text.starts_with(known.0)) {
                    Some((_, help)) => problem.help(*help),
                    None => problem.nearest(&name.text, self.names()),
                },
            });
        }
        meaning
    }

    pub fn names(&self) -> impl Iterator<Item = &'s str> {
        self.names.keys().iter().copied().chain(BUILT_IN.map(|known| known.0))
    }

    pub fn token(&self, token: TokenIndex) -> &'s TokenItem {
        &self.items.tokens[token.index()]
    }
}
