//! How well the examples recover from one mistake in a real file, beside tree-sitter, and what that costs.

mod cost;
mod damage;
mod files;
mod peer;
mod table;

use crate::{c, json, lua, python, toml};
use damage::Nodes;
use table::{Language, outcome};

/// How many damaged copies of each language are judged.
const COPIES: usize = 200;

/// The report.
pub fn run() -> Result<String, String> {
    let languages = [
        Language { name: "json", files: files::json, recover: of_json, peer: tree_sitter_json::LANGUAGE.into() },
        Language { name: "lua", files: files::lua, recover: of_lua, peer: tree_sitter_lua::LANGUAGE.into() },
        Language {
            name: "python",
            files: files::python,
            recover: of_python,
            peer: tree_sitter_python::LANGUAGE.into(),
        },
        Language { name: "c11", files: files::c11, recover: of_c11, peer: tree_sitter_c::LANGUAGE.into() },
        Language { name: "toml", files: files::toml, recover: of_toml, peer: tree_sitter_toml_ng::LANGUAGE.into() },
    ];
    let mut report =
        format!("  {:<8}{:>6}  {:<12}{:>10}{:>13}{:>12}\n", "", "files", "", "one error", "at most five", "nodes kept");
    let mut costs = cost::heading();
    for language in &languages {
        let files = language.sound_files()?;
        if files.is_empty() {
            report += &format!("  {:<8}no files\n", language.name);
            continue;
        }
        report += &table::rows(language, &files, COPIES)?;
        costs += &cost::row(language, &files, COPIES);
    }
    Ok(format!("{report}\n{costs}"))
}

fn of_json(text: &str) -> (usize, Nodes) {
    outcome(json::grammar::JsonGrammar::value().recover_with_tree(text))
}

fn of_lua(text: &str) -> (usize, Nodes) {
    outcome(lua::grammar::Lua::block().recover_with_tree(text.as_bytes()))
}

fn of_python(text: &str) -> (usize, Nodes) {
    outcome(python::grammar::Python::file_input(&mut Default::default()).recover_with_tree(text))
}

fn of_c11(text: &str) -> (usize, Nodes) {
    outcome(c::grammar::C11::translation_unit(&mut Default::default()).recover_with_tree(text))
}

fn of_toml(text: &str) -> (usize, Nodes) {
    outcome(toml::grammar::Toml::toml(&mut Default::default()).recover_with_tree(text))
}
