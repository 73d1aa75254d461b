//! Gives names their meanings, and finds the mistakes that need no automaton.

mod attributes;
mod heads;
mod lexical;
mod literals;
mod lookaheads;
mod members;
mod options;
mod scannerless;
mod scope;
mod settling;
mod signature;
mod spelled;
mod usage;

pub use attributes::{Marks, OperatorOrder};
pub use heads::{Body, Rewrite, RuleDefinition};
pub use lexical::Lexical;
pub use literals::literal_text;
pub use members::{Member, Members};
pub use options::{MAX_LOOKAHEAD, Options, choose};
pub use scope::{Meaning, RuleIndex, Scope, TokenIndex};
pub use signature::Signature;
pub use spelled::spelled_tokens;

use crate::diagnostic::{Place, Problem, Problems};
use crate::syntax::{Items, Source};
use bistack_automata::util::{CollectVec, PushAll};

/// A grammar whose names are resolved.
pub struct Checked<'s> {
    pub source: &'s Source,
    pub options: Options,
    pub signature: Signature,
    pub scope: Scope<'s>,
    pub lexical: Lexical,
    /// By [`RuleIndex`].
    pub rules: Vec<RuleDefinition<'s>>,
    pub rewrites: Vec<Rewrite<'s>>,
    /// The attributes of each `token` and `skip` item.
    pub token_marks: Vec<Marks>,
    /// The attributes of each class.
    pub class_marks: Vec<Marks>,
}

pub fn check<'s>(source: &'s Source, problems: &mut Problems) -> Checked<'s> {
    let items = &source.items;
    let options = Options::new(source, problems);
    let signature = Signature::new(items, &options);
    let mut scope = Scope::new(items, source.bytes, problems);
    scope.has_scanner = true;
    let (rules, rewrites) = heads::sort_out(&mut scope, problems);
    let lexical = Lexical::new(&scope, &rules, problems);
    let token_marks =
        items.tokens.iter().map(|item| Marks::new(&item.attributes, &["label", "push", "pop", "start"], problems));
    let token_marks = token_marks.collect_vec();
    let class_marks =
        items.classes.iter().map(|class| Marks::new(&class.attributes, &["label"], problems)).collect_vec();
    let checked = Checked { source, options, signature, scope, lexical, rules, rewrites, token_marks, class_marks };
    usage::check_names(&checked, problems);
    scannerless::check(&checked, problems);
    settling::check(&checked, problems);
    checked
}

/// Reports the items that only a grammar can have. `owner` names the macro that has them.
pub fn reject_foreign_items(items: &Items, owner: &str, problems: &mut Problems) {
    let mut places: Vec<Place> = items.tokens.iter().map(|token| token.place).collect_vec();
    places.push_all(items.generics.iter().map(|generics| generics.place));
    places.push_all(items.levels.iter().map(|level| level.place).chain(items.reserved.iter().map(|word| word.place)));
    let names = items.modes.iter().chain(items.types.iter().map(|ty| &ty.0)).map(|name| name.span);
    let others = items
        .kinds
        .iter()
        .chain(&items.views)
        .map(|item| item.name.span())
        .chain(items.end_hooks.iter().map(|hook| hook.group.span()));
    for place in places.into_iter().chain(names.chain(others).map(Place::from)) {
        problems.error(
            Problem::new(place, format!("{owner} has no such item"))
                .help("a pattern gets a name by `class` or `fragment`"),
        );
    }
}

impl Checked<'_> {
    /// Whether the grammar can make sentences. That takes a scanner, and code that works on a text of any lifetime.
    pub fn offers_sentences(&self) -> bool {
        self.options.token.is_none() && !self.signature.is_pinned && !self.signature.lends_state
    }
}
