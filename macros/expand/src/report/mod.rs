//! The page that `BISTACK_REPORT=folder` asks for. It is one file, with no script and nothing to fetch.

mod file;
mod forks;
mod graph;
mod railroad;
mod sections;

use crate::diagnostic::{Problem, Problems};
use crate::lower::Model;
use bistack_automata::grammar::Grammar;
use bistack_automata::pilot::{Conflict, Pilot};
use bistack_automata::termination::Bound;
use bistack_automata::top_down::Program;

/// Generated code reads this variable too, which makes Cargo rebuild when it changes.
pub const VARIABLE: &str = "BISTACK_REPORT";

/// What is known of a grammar.
pub struct Subject<'r, 's> {
    pub model: &'r Model<'s>,
    pub grammar: &'r Grammar,
    pub pilot: &'r Pilot,
    pub bound: &'r Bound,
    pub program: Option<&'r Program>,
    /// Works out why it forks, for so many pairs of rules.
    pub reasons_for_forks: &'r dyn Fn(usize) -> Vec<(Conflict, String)>,
}

/// Writes the page, if it is asked for. The errors so far are its conflicts.
pub fn write(subject: &Subject, problems: &mut Problems) {
    let Some(folder) = file::folder() else { return };
    let header = &subject.model.checked.source.header.name;
    let name = syn::ext::IdentExt::unraw(header).to_string();
    let page = page(&name, subject, &problems.errors);
    if let Err(error) = file::save(&folder, &name, header.span(), &page) {
        problems
            .warn(Problem::new(header.span(), format!("cannot write the report into {}: {error}", folder.display())));
    }
}

/// Writes the page of a grammar that the top-down method has refused, with the pilot of the default method.
pub fn write_refused(model: &Model, grammar: &Grammar, problems: &mut Problems) {
    if file::folder().is_some()
        && let Ok(pilot) = Pilot::new(grammar)
    {
        write(
            &Subject {
                model,
                grammar,
                pilot: &pilot,
                bound: &Bound::Unknown,
                program: None,
                reasons_for_forks: &|_| Vec::new(),
            },
            problems,
        );
    }
}

fn page(name: &str, subject: &Subject, conflicts: &[Problem]) -> String {
    let sections = [
        ("Conflicts", sections::conflicts(conflicts)),
        ("Forks", forks::reasons(subject) + &forks::table(subject)),
        ("Rules", railroad::rules(subject.model, subject.grammar)),
        ("Classes", sections::classes(subject.model)),
        ("Program", sections::program(subject)),
        ("Pilot", graph::pilot(subject)),
        ("Table", sections::table(subject)),
        ("First and follow", sections::sets(subject)),
    ];
    let (mut links, mut body) = (String::new(), String::new());
    for (index, (title, content)) in sections.iter().enumerate().filter(|(_, section)| !section.1.is_empty()) {
        links += &format!("<a href=\"#part{index}\">{title}</a> ");
        body += &format!("<h2 id=\"part{index}\">{title}</h2>\n{content}\n");
    }
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\"><meta charset=\"utf-8\"><title>{name}</title>\n<style>{}</style>\n\
         <h1>{name}</h1>\n<p>{}</p>\n<nav>{links}</nav>\n{body}</html>\n",
        include_str!("style.css"),
        sections::summary(subject),
    )
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
