//! The attributes of items and alternatives.

use super::choose;
use crate::diagnostic::{Parsed, Place, Problem, Problems, one_of};
use crate::syntax::{Attribute, LexicalRule, Name};
use bistack_automata::grammar::{Associativity, Fork, Prefer};
use proc_macro2::TokenStream;

/// What the attributes of one item say.
#[derive(Clone, Debug, Default)]
pub struct Marks {
    pub docs: TokenStream,
    /// Lint levels, which apply to the item's Rust code.
    pub lints: TokenStream,
    pub allows_unused: bool,
    /// Whether they silence the lint `deprecated`, if they name it. A macro can only warn by that lint.
    pub allows_deprecated: Option<bool>,
    pub label: Option<String>,
    pub is_inline: bool,
    pub push: Option<Name>,
    pub pop: Option<Place>,
    pub start: Option<Place>,
    /// `#[commit]` implies `#[fork(ordered)]`.
    pub fork: Option<Given<Fork>>,
    pub commits: bool,
    pub no_skip: Option<Place>,
    pub allow_skip: Option<Place>,
    /// Such a rule commits, and has no skip in it.
    pub lexical: Option<LexicalRule>,
    pub prefer: Option<Given<Prefer>>,
    pub operators: Option<Given<OperatorOrder>>,
    /// `#[right]` or `#[nonassoc]`.
    pub grouping: Option<Given<Associativity>>,
    pub same_level: Option<Place>,
}

/// What an attribute says, and where.
#[derive(Clone, Copy, Debug)]
pub struct Given<T> {
    pub value: T,
    pub place: Place,
}

/// How the alternatives of an `#[operators]` rule are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperatorOrder {
    TightestFirst,
    LoosestFirst,
}

/// Fills `slot`. Several items of one rule may repeat an attribute, if they agree.
fn give<T: PartialEq>(slot: &mut Option<Given<T>>, value: T, attribute: &Attribute) -> Parsed<()> {
    match slot {
        Some(first) if first.value != value => {
            Problem::new(attribute.place, format!("this `#[{}]` contradicts an earlier attribute", attribute.name))
                .related(first.place, "the earlier one is here")
                .into()
        }
        _ => {
            slot.get_or_insert(Given { value, place: attribute.place });
            Ok(())
        }
    }
}

impl Attribute {
    fn read_nothing(&self) -> Parsed<()> {
        match self.arguments.first() {
            Some(argument) => Problem::new(argument.span(), format!("`#[{}]` takes no arguments", self.name)).into(),
            None => Ok(()),
        }
    }
}

impl Marks {
    /// Reads `attributes`. Any item can have docs and lint levels; this one can have `known` too.
    pub fn new(attributes: &[Attribute], known: &[&str], problems: &mut Problems) -> Self {
        let mut marks = Marks::default();
        marks.add(attributes, known, problems);
        marks
    }

    /// What the attributes of an alternative under `#[operators]` say. Their mistakes are reported with those of `#[prec]`.
    pub fn of_operator(attributes: &[Attribute]) -> Self {
        Marks::new(attributes, &["right", "nonassoc", "same_level"], &mut Problems::default())
    }

    pub fn add(&mut self, attributes: &[Attribute], known: &[&str], problems: &mut Problems) {
        for attribute in attributes {
            let result = self.add_one(attribute, known);
            problems.take(result);
        }
    }

    fn add_one(&mut self, attribute: &Attribute, known: &[&str]) -> Parsed<()> {
        match &*attribute.name.text {
            "doc" => self.docs.extend(attribute.tokens.clone()),
            level if attribute.is_lint() => {
                let names = |lint: &str| attribute.arguments.iter().any(|argument| argument.to_string() == lint);
                let silences = matches!(level, "allow" | "expect");
                self.allows_unused |= silences && (names("unused") || names("dead_code"));
                if names("deprecated") {
                    self.allows_deprecated = Some(silences);
                }
                self.lints.extend(attribute.tokens.clone());
            }
            name if !known.contains(&name) => {
                let choices = [known, &["allow"]].concat();
                let problem = Problem::new(attribute.name.span, format!("`#[{name}]` cannot stand here"));
                let problem = problem.note(format!("the attribute here can be {}", one_of(&choices)));
                return match name {
                    "prec" => problem.help("put `#[prec(..)]` before an alternative, after the `<-` or `|`").into(),
                    "right" | "nonassoc" | "same_level" => problem
                        .help(format!(
                            "`#[{name}]` stands before a whole alternative of a rule that has `#[operators(..)]`"
                        ))
                        .into(),
                    "fork" | "prefer" | "operators" | "commit" | "no_skip" | "allow_skip"
                        if known.contains(&"prec") =>
                    {
                        problem.help(format!("put `#[{name}]` before the name of the rule")).into()
                    }
                    _ => problem.nearest(name, choices).into(),
                };
            }
            "label" => self.label = Some(attribute.read(|arguments| arguments.string())?),
            "inline" => self.is_inline = true,
            "push" => self.push = Some(attribute.read(|arguments| arguments.name())?),
            "start" => self.start = Some(attribute.place),
            "pop" => self.pop = Some(attribute.place),
            "fork" if attribute.arguments.is_empty() => give(&mut self.fork, Fork::Plain, attribute)?,
            "fork" => {
                let choices = [("first", Fork::First), ("ordered", Fork::Ordered)];
                let fork = attribute.read(|arguments| choose(arguments, "kind of fork", &choices))?;
                give(&mut self.fork, fork, attribute)?;
            }
            "commit" => {
                attribute.read_nothing()?;
                give(&mut self.fork, Fork::Ordered, attribute)?;
                self.commits = true;
            }
            "no_skip" => {
                attribute.read_nothing()?;
                self.no_skip = Some(attribute.place);
            }
            "allow_skip" => {
                attribute.read_nothing()?;
                self.allow_skip = Some(attribute.place);
            }
            "prefer" => {
                let choices = [("longest", Prefer::Longest), ("first", Prefer::First)];
                let prefer = attribute.read(|arguments| choose(arguments, "preference", &choices))?;
                give(&mut self.prefer, prefer, attribute)?;
            }
            "operators" if attribute.arguments.is_empty() => {
                return Problem::new(attribute.place, "`#[operators]` needs the order of the alternatives")
                    .help("write `#[operators(tightest_first)]` or `#[operators(loosest_first)]`")
                    .into();
            }
            "operators" => {
                let choices =
                    [("tightest_first", OperatorOrder::TightestFirst), ("loosest_first", OperatorOrder::LoosestFirst)];
                let order = attribute.read(|arguments| choose(arguments, "order", &choices))?;
                give(&mut self.operators, order, attribute)?;
            }
            "right" => give(&mut self.grouping, Associativity::Right, attribute)?,
            "nonassoc" => give(&mut self.grouping, Associativity::Nonassoc, attribute)?,
            "same_level" => self.same_level = Some(attribute.place),
            // The caller reads the others that it knows.
            _ => {}
        }
        Ok(())
    }
}
