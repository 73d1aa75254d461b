//! Finds the JSON objects and arrays in any text, such as a log. They nest, so no regular expression can.

mod common;

use common::Command;
use std::process::ExitCode;

bistack::grammar! {
    struct Embedded;

    class Hex(Digit('0', NonZero('1'..='9')), 'a'..='f', 'A'..='F');

    skip (' ' | '\t' | '\n' | '\r')+;
    token String <- '"' (ANY - ('"' | '\\' | '\0'..='\u{1f}') | '\\' (regex!(r#"["\\/bfnrt]"#) | 'u' Hex{4}))* '"';
    token Number <- '-'? ('0' | NonZero Digit*) ('.' Digit+)? (nocase!("e") ('+' | '-')? Digit+)?;

    // Bare numbers and strings are everywhere in a log, so only these count as a find.
    pub container <- "[" value ** "," "]" | "{" (String ":" value) ** "," "}";
    value <- container | String | Number | "true" | "false" | "null";
}

fn main() -> ExitCode {
    let about = "Prints each JSON object or array in a text as line:column: match. Finding none counts as rejected.";
    Command::new("find", about).flag("--tree", "Print the syntax tree of each match after it").run(|file, out| {
        let (text, mut count) = (file.text()?, 0);
        // No value is built, so no depth is too much.
        let parser = Embedded::container().max_depth(usize::MAX);
        for phrase in parser.find_iter(&text) {
            let found = &text[phrase.span()];
            writeln!(out, "{}:{}: {found}", phrase.line(), phrase.column())?;
            if file.wants_tree() {
                file.print_tree(parser.parse_with_tree(found), found, out)?;
            }
            count += 1;
        }
        if count > 0 { Ok(()) } else { Err(format!("{} holds no JSON object or array", file.name).into()) }
    })
}
