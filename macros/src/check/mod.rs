//! Gives names their meanings, and finds the mistakes that need no automaton.

mod attributes;
mod heads;
mod lexical;
mod members;
mod options;
mod scope;
mod usage;

pub use attributes::Marks;
pub use heads::{Body, Rewrite, RuleDefinition};
pub use lexical::{Lexical, literal_text};
pub use members::{Member, Members};
pub use options::Options;
pub use scope::{Meaning, RuleIndex, Scope, TokenIndex};

use crate::diagnostic::Problems;
use crate::syntax::Source;

/// A grammar whose names are resolved.
pub struct Checked<'s> {
    pub source: &'s Source,
    pub options: Options,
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
    let mut scope = Scope::new(items, source.bytes, problems);
    let (rules, rewrites) = heads::sort_out(&mut scope, problems);
    let lexical = Lexical::new(&scope, &rules, problems);
    let token_marks = items.tokens.iter().map(|item| Marks::new(&item.attributes, &["label", "push", "pop"], problems));
    let token_marks = token_marks.collect();
    let class_marks = items.classes.iter().map(|class| Marks::new(&class.attributes, &["label"], problems)).collect();
    let checked = Checked { source, options, scope, lexical, rules, rewrites, token_marks, class_marks };
    usage::check_names(&checked, problems);
    checked
}
