//! Parses a Lua 5.4 file into a typed tree, and prints that, one statement a line.

#[path = "../common/mod.rs"]
mod common;
mod grammar;
mod literals;
mod tree;

use common::Command;
use grammar::Lua;
use std::process::ExitCode;

fn main() -> ExitCode {
    let command = Command::new("lua", "Parses Lua 5.4 and prints the tree of each statement.");
    command.flag("--quiet", "Print only errors").tree_flag().errors_flag().run(|file, out| {
        // Lua source is bytes: strings and comments need not be UTF-8.
        let source = file.bytes()?;
        if file.wants_tree() {
            return file.print_tree(Lua::block().parse_with_tree(&source), &source, out);
        } else if file.wants_errors() {
            return file.print_errors(&Lua::block().recover(&source).1, out);
        }

        let chunk = Lua::block().parse(&source).map_err(|error| error.render(&file.name, &source))?;
        for statement in chunk.iter().filter(|_| !file.has_flag("--quiet")) {
            writeln!(out, "{statement:?}")?;
        }
        Ok(())
    })
}
