//! Sets typewriter punctuation as a printer would: curly quotes, apostrophes and dashes.
//!
//! What a mark becomes depends on what stands around it, which is what context rules say. The grammar has no tokens:
//! each character is a symbol.

mod common;

use common::Command;
use std::process::ExitCode;

bistack::grammar! {
    /// Where several rules fit, the one that looks at the most wins.
    #[prefer(longest)]
    struct Typography;

    class Digit('0'..='9');
    class Opener(Blank(' ', '\t', '\r', '\n'), Bracket('(', '[', '{'));
    class Plain(ANY - ('"' | '\'' | '-'));

    pub text: String <- first:opening? rest:(Plain | mark)* => { first.into_iter().chain(rest).collect() };

    // At the very start there is no context to look at.
    opening: char <- '"' => { '“' } | '\'' => { '‘' };

    // With nothing else to go by, a quote closes or is an apostrophe, and a hyphen is a hyphen.
    mark: char <- '"' => { '”' } | '\'' => { '’' } | '-' => { '-' } | '-' '-' => { '—' };

    // A left context: after a space or a bracket, a quote opens.
    Opener mark <- Opener '"' => { '“' } | Opener '\'' => { '‘' };

    // A binding in a context is a reference: a single quote opens right after a double one that does.
    mark mark <- before:mark '\'' => { if *before == '“' { '‘' } else { '’' } };

    // Both contexts: a range of numbers, and a dash between spaces. The second digit can begin the next range.
    Digit mark Digit <- Digit '-' Digit => { '–' };
    Blank mark Blank <- Blank '-' Blank => { '–' };

    // `&` is short for a right context on both sides: the '90s.
    Opener mark <- Opener '\'' &Digit => { '’' };
}

fn main() -> ExitCode {
    Command::new("contexts", "Prints a text with curly quotes, apostrophes and dashes.").tree_flag().run(|file, out| {
        let text = file.text()?;
        if file.wants_tree() {
            return file.print_tree(Typography::text().parse_with_tree(&text), &text, out);
        }

        let typeset = Typography::text().parse(&text).map_err(|error| error.render(&file.name, &text))?;
        Ok(out.write_all(typeset.as_bytes())?)
    })
}
