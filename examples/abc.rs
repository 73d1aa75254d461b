//! Recognises aⁿbⁿcⁿ, which no context-free grammar can.

mod common;

use common::Command;
use std::process::ExitCode;

bistack::grammar! {
    struct Abc;

    pub word <- 'a' 'b' 'c' | 'a' word B 'c';

    // A `b` that follows a `b` becomes a marker, which moves right until it stands before the `c` that it pairs with.
    'b' B <- 'b' 'b';
    'c' B <- B 'c';
}

fn main() -> ExitCode {
    let command = Command::new("abc", "Checks that a file holds n times a, n times b and n times c, as in aabbcc.");
    command.flag("--trace", "Print each step, with both stacks").tree_flag().run(|file, out| {
        let text = file.text()?;
        let word = text.trim_end();
        if file.has_flag("--trace") {
            writeln!(out, "{}", Abc::word().trace(word))?;
        }
        if file.wants_tree() {
            return file.print_tree(Abc::word().parse_with_tree(word), word, out);
        }

        Abc::word().parse(word).map_err(|error| error.render(&file.name, word))?;
        Ok(writeln!(out, "n = {}", word.len() / 3)?)
    })
}
