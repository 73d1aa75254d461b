//! Reads a yacc or Bison file, and prints a `bistack::grammar!` item that recognises the same language.

#[path = "../common/mod.rs"]
mod common;
mod grammar;
mod model;
mod names;
mod print;

use common::Command;
use grammar::Yacc;
use model::Model;
use std::process::ExitCode;

fn main() -> ExitCode {
    Command::new("yacc", "Prints a yacc or Bison grammar as a bistack::grammar! item, without its actions.")
        .tree_flag()
        .errors_flag()
        .run(|file, out| {
            let text = file.text()?;
            if file.wants_tree() {
                return file.print_tree(Yacc::file(&mut false).parse_with_tree(&text), &text, out);
            } else if file.wants_errors() {
                return file.print_errors(&Yacc::file(&mut false).recover(&text).1, out);
            }

            let items = Yacc::file(&mut false).parse(&text).map_err(|error| error.render(&file.name, &text))?;
            let model = Model::new(items).map_err(|message| format!("error: {}: {message}", file.name))?;
            Ok(print::grammar(&model, out)?)
        })
}
