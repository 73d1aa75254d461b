//! Parses a Python 3.12 file into a typed tree, and prints that, one statement a line.

#[path = "../common/mod.rs"]
mod common;
mod grammar;
mod layout;
mod literals;
mod outline;
mod tree;

use common::Command;
use grammar::Python;
use layout::Layout;
use std::process::ExitCode;

fn main() -> ExitCode {
    let command = Command::new("python", "Parses Python 3.12 and prints the tree of each statement.");
    let command = command.flag("--outline", "List the classes and functions instead, also of a broken file");
    command.flag("--quiet", "Print only errors").tree_flag().errors_flag().run(|file, out| {
        let text = file.text()?;
        if file.wants_tree() {
            return file.print_tree(Python::file_input(&mut Layout::default()).parse_with_tree(&text), &text, out);
        } else if file.wants_errors() {
            return file.print_errors(&Python::file_input(&mut Layout::default()).recover(&text).1, out);
        } else if file.has_flag("--outline") {
            let (tree, errors) = Python::file_input(&mut Layout::default()).recover_tree(&text);
            tree.map_or(Ok(()), |tree| outline::write(&tree, out))?;
            let messages: Vec<_> = errors.iter().map(|error| error.render(&file.name, &text)).collect();
            return if messages.is_empty() { Ok(()) } else { Err(messages.join("\n").into()) };
        }

        let parsed = Python::file_input(&mut Layout::default()).parse(&text);
        let module = parsed.map_err(|error| error.render(&file.name, &text))?;
        for statement in module.iter().filter(|_| !file.has_flag("--quiet")) {
            writeln!(out, "{statement:?}")?;
        }
        Ok(())
    })
}
