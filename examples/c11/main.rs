//! Checks the syntax of preprocessed C11, and prints the names that it declares at file scope.

#[path = "../common/mod.rs"]
mod common;
mod grammar;
mod scopes;

use common::Command;
use grammar::C11;
use scopes::Scopes;
use std::process::ExitCode;

fn main() -> ExitCode {
    let about = "Checks the syntax of preprocessed C11, and prints each name that is declared at file scope.";
    Command::new("c11", about).tree_flag().errors_flag().run(|file, out| {
        let text = file.text()?;
        let mut scopes = Scopes::default();
        if file.wants_tree() {
            // `tree` would not do: it runs no action, and only actions tell the scanner which names are types.
            return file.print_tree(C11::translation_unit(&mut scopes).parse_with_tree(&text), &text, out);
        } else if file.wants_errors() {
            return file.print_errors(&C11::translation_unit(&mut scopes).recover(&text).1, out);
        }

        C11::translation_unit(&mut scopes).parse(&text).map_err(|error| error.render(&file.name, &text))?;
        for (name, is_type) in scopes.leave(0) {
            writeln!(out, "{}{name}", if is_type { "typedef " } else { "" })?;
        }
        Ok(())
    })
}
