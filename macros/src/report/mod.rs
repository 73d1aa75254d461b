//! The page that `BISTACK_REPORT=folder` asks for. It is one file, with no script and nothing to fetch.

mod graph;
mod railroad;
mod sections;

use crate::diagnostic::{Problem, Problems};
use crate::lower::Model;
use bistack_automata::grammar::Grammar;
use bistack_automata::pilot::Pilot;
use bistack_automata::termination::Bound;
use bistack_automata::top_down::Program;
use std::path::PathBuf;

/// Generated code reads this variable too, which makes Cargo rebuild when it changes.
pub const VARIABLE: &str = "BISTACK_REPORT";

/// What is known of a grammar.
pub struct Subject<'r, 's> {
    pub model: &'r Model<'s>,
    pub grammar: &'r Grammar,
    pub pilot: &'r Pilot,
    pub bound: &'r Bound,
    pub program: Option<&'r Program>,
}

/// Writes the page, if it is asked for. The errors so far are its conflicts.
pub fn write(subject: &Subject, problems: &mut Problems) {
    let Some(folder) = std::env::var_os(VARIABLE).filter(|folder| !folder.is_empty()).map(PathBuf::from) else {
        return;
    };
    let header = &subject.model.checked.source.header.name;
    let name = syn::ext::IdentExt::unraw(header).to_string();
    let source = proc_macro::is_available().then(|| header.span().unwrap().local_file()).flatten();
    let parts =
        [std::env::var("CARGO_CRATE_NAME").ok(), source.and_then(|path| Some(path.file_stem()?.to_str()?.to_owned()))];
    let mut parts: Vec<_> = parts.into_iter().flatten().chain([name.clone()]).collect();
    parts.dedup();
    let (path, page) = (folder.join(parts.join("-") + ".html"), page(&name, subject, &problems.errors));
    if let Err(error) = std::fs::create_dir_all(&folder).and_then(|()| std::fs::write(&path, page)) {
        problems.warn(Problem::new(header.span(), format!("cannot write the report {}: {error}", path.display())));
    }
}

fn page(name: &str, subject: &Subject, conflicts: &[Problem]) -> String {
    let sections = [
        ("Conflicts", sections::conflicts(conflicts)),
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
