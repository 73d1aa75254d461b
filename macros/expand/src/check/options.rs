//! The options on the struct, and the `type` items.

use super::Marks;
use crate::diagnostic::{Parsed, Place, Problem, Problems, one_of};
use crate::syntax::{Attribute, Cursor, Source, Type};
use bistack_automata::grammar::{Method, Prefer};
use bistack_automata::util::CollectVec;

const OPTIONS: [&str; 8] = ["method", "prefer", "fork", "commit", "scanner", "bytes", "code", "derive"];
const TYPES: [&str; 3] = ["Error", "State", "Token"];
const METHODS: [(&str, Option<Method>); 5] = [
    ("canonical", Some(Method::Canonical)),
    ("lalr", Some(Method::Lalr)),
    ("slr", Some(Method::Slr)),
    ("trie", Some(Method::Trie)),
    ("top_down", None),
];
const SCANNERS: [(&str, ScannerKind); 3] =
    [("contextual", ScannerKind::Contextual), ("nfa", ScannerKind::Nfa), ("none", ScannerKind::None)];
pub const MAX_LOOKAHEAD: usize = 32;

#[derive(Clone, Copy)]
enum ScannerKind {
    Contextual,
    Nfa,
    None,
}

#[derive(Debug, Default)]
pub struct Options {
    pub method: Method,
    /// The most lookahead of the top-down method, and the place of its attribute.
    pub top_down: Option<(usize, Place)>,
    pub prefer: Option<Prefer>,
    pub is_contextual: bool,
    pub uses_nfa: bool,
    /// The attribute that says `scanner(none)`.
    pub scannerless: Option<Place>,
    /// Whether direct code is asked for or refused, whatever the build, and the place of that attribute.
    pub is_direct: Option<(bool, Place)>,
    pub marks: Marks,
    pub error: Option<Type>,
    pub state: Option<Type>,
    pub token: Option<Type>,
}

impl Options {
    pub fn new(source: &Source, problems: &mut Problems) -> Self {
        let attributes = &source.header.attributes;
        let mut options = Options::default();
        let mut distinct = Vec::new();
        for (index, attribute) in attributes.iter().enumerate() {
            let name = &*attribute.name.text;
            let earlier = attributes[..index].iter().find(|earlier| earlier.name.text == name);
            match earlier.filter(|_| matches!(name, "method" | "prefer" | "fork" | "code")) {
                Some(earlier) => problems.error(
                    Problem::new(attribute.place, format!("`#[{name}]` is given twice"))
                        .related(earlier.place, "it is first given here"),
                ),
                None => {
                    problems.take(options.add(attribute));
                    distinct.push(attribute.clone());
                }
            }
        }
        options.marks = Marks::new(&distinct, &OPTIONS, problems);
        options.prefer = options.marks.prefer.map(|prefer| prefer.value);
        for (name, ty) in &source.items.types {
            let slots = [&mut options.error, &mut options.state, &mut options.token];
            let Some((_, slot)) = TYPES.into_iter().zip(slots).find(|(known, _)| name.text == *known) else {
                let problem = Problem::new(name.span, format!("a grammar has no type `{name}`"));
                problems.error(problem.note(format!("it can set {}", one_of(&TYPES))).nearest(&name.text, TYPES));
                continue;
            };
            if let Some(first) = slot {
                let problem = Problem::new(name.span, format!("`type {name}` is given twice"));
                problems.error(problem.related(first.place, "it is first given here"));
            } else {
                *slot = Some(ty.clone());
            }
        }
        if let [first, second, ..] = &*source.items.kinds {
            let problem = Problem::new(second.name.span(), "a grammar has only one enum of kinds");
            problems.error(problem.related(first.name.span(), "the first is here"));
        }
        options
    }

    fn add_method(&mut self, arguments: &mut Cursor, attribute: &Attribute) -> Parsed<()> {
        if let Some(method) = choose(arguments, "method", &METHODS)? {
            self.method = method;
            return Ok(());
        }
        self.top_down = Some((1, attribute.place));
        if arguments.eat(",") && !arguments.is_empty() {
            choose(arguments, "setting", &[("k", ())])?;
            arguments.expect("=")?;
            let (span, k) = (arguments.span(), arguments.number()?);
            if !(1..=MAX_LOOKAHEAD).contains(&k) {
                return Problem::new(span, format!("`k` must be from 1 to {MAX_LOOKAHEAD}")).into();
            }
            self.top_down = Some((k, attribute.place));
        }
        Ok(())
    }

    fn add(&mut self, attribute: &Attribute) -> Parsed<()> {
        match &*attribute.name.text {
            "method" => attribute.read(|arguments| self.add_method(arguments, attribute))?,
            "scanner" => {
                for kind in attribute.read(|all| all.list(|one| choose(one, "scanner", &SCANNERS)))? {
                    match kind {
                        ScannerKind::Contextual => self.is_contextual = true,
                        ScannerKind::Nfa => self.uses_nfa = true,
                        ScannerKind::None => self.scannerless = Some(attribute.place),
                    }
                }
            }
            "code" => {
                let choices = [("direct", true), ("table", false)];
                let is_direct = attribute.read(|arguments| choose(arguments, "kind of code", &choices))?;
                self.is_direct = Some((is_direct, attribute.place));
            }
            _ => {}
        }
        Ok(())
    }
}

/// Reads the name of one of `choices`.
pub fn choose<T: Copy>(cursor: &mut Cursor, what: &str, choices: &[(&str, T)]) -> Parsed<T> {
    let name = cursor.name()?;
    let names = choices.iter().map(|choice| choice.0).collect_vec();
    match choices.iter().find(|choice| choice.0 == name.text) {
        Some(choice) => Ok(choice.1),
        None => Problem::new(name.span, format!("there is no {what} `{name}`"))
            .note(format!("it can be {}", one_of(&names)))
            .nearest(&name.text, names)
            .into(),
    }
}
