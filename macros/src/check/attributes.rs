//! The attributes of items and alternatives.

use crate::diagnostic::{Parsed, Place, Problem, Problems, one_of};
use crate::syntax::{Attribute, Name};
use proc_macro2::TokenStream;

const LINTS: [&str; 4] = ["allow", "warn", "deny", "expect"];

/// What the attributes of one item say.
#[derive(Clone, Debug, Default)]
pub struct Marks {
    pub docs: TokenStream,
    /// Lint levels, which apply to the item's Rust code.
    pub lints: TokenStream,
    pub allows_unused: bool,
    pub label: Option<String>,
    pub is_inline: bool,
    pub push: Option<Name>,
    pub pop: Option<Place>,
    pub start: Option<Place>,
}

impl Marks {
    /// Reads `attributes`. Any item can have docs and lint levels; this one can have `known` too.
    pub fn new(attributes: &[Attribute], known: &[&str], problems: &mut Problems) -> Self {
        let mut marks = Marks::default();
        marks.add(attributes, known, problems);
        marks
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
            level if LINTS.contains(&level) => {
                let is_unused = |lint: &proc_macro2::TokenTree| matches!(&*lint.to_string(), "unused" | "dead_code");
                self.allows_unused |= level == "allow" && attribute.arguments.iter().any(is_unused);
                self.lints.extend(attribute.tokens.clone());
            }
            name if !known.contains(&name) => {
                let choices = [known, &["allow"]].concat();
                let problem = Problem::new(attribute.name.span, format!("`#[{name}]` cannot stand here"));
                let problem = problem.note(format!("the attribute here can be {}", one_of(&choices)));
                return match name {
                    "prec" => problem.help("put `#[prec(..)]` before an alternative, after the `<-` or `|`").into(),
                    _ => problem.nearest(name, choices).into(),
                };
            }
            "label" => self.label = Some(attribute.read(|arguments| arguments.string())?),
            "inline" => self.is_inline = true,
            "push" => self.push = Some(attribute.read(|arguments| arguments.name())?),
            "start" => self.start = Some(attribute.place),
            "pop" => self.pop = Some(attribute.place),
            // The caller reads the others that it knows.
            _ => {}
        }
        Ok(())
    }
}
