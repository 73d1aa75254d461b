//! Parses a JSON file into a tree, and prints that on one line.

#[path = "../common/mod.rs"]
mod common;
mod grammar;
mod tree;

use common::Command;
use grammar::JsonGrammar;
use std::process::ExitCode;

fn main() -> ExitCode {
    Command::new("json", "Parses strict JSON and prints it on one line.").tree_flag().run(|file, out| {
        let text = file.text()?;
        if file.wants_tree() {
            return file.print_tree(JsonGrammar::value().parse_with_tree(&text), &text, out);
        }

        let tree = JsonGrammar::value().parse(&text).map_err(|error| error.render(&file.name, &text))?;
        Ok(writeln!(out, "{tree}")?)
    })
}
