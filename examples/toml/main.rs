//! Parses a TOML 1.1.0 file to values, with no scanner, and prints them as JSON.

#[path = "../common/mod.rs"]
mod common;
mod document;
mod grammar;
mod scalars;
mod value;

use common::Command;
use document::Document;
use grammar::Toml;
use std::process::ExitCode;

fn main() -> ExitCode {
    let command = Command::new("toml", "Parses TOML 1.1.0 and prints it as JSON, with the type of each value.");
    command.flag("--quiet", "Print only errors").tree_flag().errors_flag().run(|file, out| {
        let text = file.utf8()?;
        if file.wants_tree() {
            return file.print_tree(Toml::toml(&mut Document::default()).parse_with_tree(text), text, out);
        } else if file.wants_errors() {
            return file.print_errors(&Toml::toml(&mut Document::default()).recover(text).1, out);
        }

        let table = Toml::toml(&mut Document::default()).parse(text).map_err(|error| error.render(&file.name, text))?;
        if !file.has_flag("--quiet") {
            writeln!(out, "{table}")?;
        }
        Ok(())
    })
}
