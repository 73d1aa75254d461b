//! Parses a small language with significant indentation and string interpolation, and prints the tree.
//!
//! ```text
//! # Blocks are indented under a colon.
//! count = 2
//! while count > 0:
//!     if count == 1:
//!         print("the last of {name("item")}")
//!     else:
//!         print("{count + 1} to go")
//! ```

#[path = "../common/mod.rs"]
mod common;
mod grammar;
mod layout;

use common::Command;
use grammar::Script;
use layout::Layout;
use std::process::ExitCode;

fn main() -> ExitCode {
    let about =
        "Parses a language with indented blocks and \"{interpolated}\" strings, and prints each statement's tree.";
    Command::new("indent", about).tree_flag().errors_flag().run(|file, out| {
        let text = file.text()?;
        if file.wants_tree() {
            return file.print_tree(Script::program(&mut Layout::default()).parse_with_tree(&text), &text, out);
        } else if file.wants_errors() {
            return file.print_errors(&Script::program(&mut Layout::default()).recover(&text).1, out);
        }

        let program = Script::program(&mut Layout::default()).parse(&text);
        for statement in program.map_err(|error| error.render(&file.name, &text))? {
            writeln!(out, "{statement:?}")?;
        }
        Ok(())
    })
}
