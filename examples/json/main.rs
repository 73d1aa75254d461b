//! Parses a JSON file into a tree, and prints that on one line.

#[path = "../common/mod.rs"]
mod common;
mod grammar;
mod strings;
mod tree;

use common::Command;
use grammar::JsonGrammar;
use std::process::ExitCode;

fn main() -> ExitCode {
    let command = Command::new("json", "Parses strict JSON and prints it on one line.");
    command.flag("--strings", "Print the decoded text of each key and string instead").tree_flag().errors_flag().run(
        |file, out| {
            let text = file.text()?;
            if file.wants_tree() {
                return file.print_tree(JsonGrammar::value().parse_with_tree(&text), &text, out);
            } else if file.wants_errors() {
                return file.print_errors(&JsonGrammar::value().recover(&text).1, out);
            }

            let tree = JsonGrammar::value().parse(&text).map_err(|error| error.render(&file.name, &text))?;
            if file.has_flag("--strings") {
                let mut texts = Vec::new();
                strings::collect(&tree, &mut texts);
                return Ok(texts.iter().try_for_each(|text| writeln!(out, "{text}"))?);
            }
            Ok(writeln!(out, "{tree}")?)
        },
    )
}
