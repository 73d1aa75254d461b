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
    Command::new("c11", about).run(|file, out| {
        let (text, mut scopes) = (file.text()?, Scopes::default());
        C11::translation_unit(&mut scopes).parse(&text).map_err(|error| error.render(&file.name, &text))?;
        for (name, is_type) in scopes.leave(0) {
            writeln!(out, "{}{name}", if is_type { "typedef " } else { "" })?;
        }
        Ok(())
    })
}
