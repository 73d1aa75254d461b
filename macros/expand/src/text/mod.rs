//! A grammar as text in, and its tables or diagnostics out.

mod built;
mod diagnostic;

pub use built::{Built, Entry};
pub use diagnostic::{Diagnostic, Location};

use crate::diagnostic::{Place, Problem, Problems};
use crate::lower::Model;
use crate::syntax::{self, Cursor, gather};
use crate::{check, stages};
use proc_macro2::{LexError, Span, TokenStream};

/// Twice the stack that rustc gives a macro. The limits on nesting are made for that.
const STACK_BYTES: usize = 16 << 20;
/// Places in a text are counted in 32 bits.
const MAX_TEXT_BYTES: usize = 1 << 30;

/// The tables of the grammar in `text`, which is what would stand inside `grammar! { .. }`. They are those of the macro.
///
/// No Rust code runs. Actions are passed over, as they do not change a tree. Code that takes part in the parse, such as a
/// hook or a guard, is an error.
///
/// ```
/// let built = bistack_expand::tables(r#"struct List; pub list <- "a" ++ ",";"#).unwrap();
/// assert_eq!(built.entries[0].name, "list");
///
/// let errors = bistack_expand::tables("struct List;\npub list <- item+;").unwrap_err();
/// assert_eq!((errors[0].start.line, errors[0].start.column), (2, 13));
/// ```
pub fn tables(text: &str) -> Result<Built, Vec<Diagnostic>> {
    // A thread of its own has a stack of known size. It also frees the copy of the text that proc-macro2 keeps for each thread.
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || tables_here(text)) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            // Some targets have no threads.
            Err(_) => tables_here(text),
        }
    })
}

fn tables_here(text: &str) -> Result<Built, Vec<Diagnostic>> {
    let mut problems = Problems::default();
    match build(text, &mut problems) {
        Some(built) => Ok(Built { warnings: diagnostic::located(problems.warnings, text), ..built }),
        None => Err(diagnostic::located(problems.errors, text)),
    }
}

/// `None` if an error has been reported.
fn build(text: &str, problems: &mut Problems) -> Option<Built> {
    if text.len() > MAX_TEXT_BYTES {
        problems.error(Problem::new(Span::call_site(), "the grammar is longer than 1 GiB"));
        return None;
    }
    let stream = text.parse::<TokenStream>().map_err(|error| problems.error(unreadable(text, &error))).ok()?;
    let tokens = problems.take(syntax::shallow(stream))?;
    let cursor = Cursor::new(&tokens, Span::call_site());
    for (place, what) in gather::unknowns(cursor) {
        problems.error(needs_compiler(place, what));
    }
    if problems.has_errors() {
        return None;
    }

    let source = syntax::parse(cursor, problems)?;
    let checked = check::check(&source, problems);
    let model = stages::model(&checked, problems);
    // The tables come first, so that the grammar's own mistakes are reported too.
    let tables = stages::plan(&model, problems).tables;
    for (place, what) in code_in_parse(&model) {
        problems.error(needs_compiler(place, &what));
    }
    if problems.has_errors() {
        return None;
    }
    let tables = tables?;
    if let Some((_, option)) = checked.options.top_down
        && !tables.pilot.conflicts.is_empty()
    {
        let note = "it is Rust code, and the default method has conflicts in this grammar";
        problems.error(needs_compiler(option, "the top-down program").note(note));
        return None;
    }
    Some(Built::new(&model, tables))
}

fn needs_compiler(place: Place, what: &str) -> Problem {
    Problem::new(
        place,
        format!("{what} needs the Rust compiler, so it cannot be in a grammar that is loaded from text"),
    )
}

/// The Rust code that decides how an input is scanned or parsed, each piece with what it is.
fn code_in_parse(model: &Model) -> Vec<(Place, String)> {
    let mut found = Vec::new();
    if let Some(token) = &model.checked.options.token {
        found.push((token.place, "`type Token`".to_owned()));
    }
    for pattern in &model.patterns {
        let name = if pattern.symbol.is_some() { format!("`{}`", pattern.name) } else { "a skip".to_owned() };
        if let Some(block) = pattern.read_on {
            found.push((block.group.span().into(), format!("the `read_on!` of {name}")));
        }
        if let Some(hook) = &pattern.hook {
            found.push((hook.block.group.span().into(), format!("the hook of {name}")));
        }
    }
    for &(_, token, guard) in &model.guards {
        found.push((guard.group.span().into(), format!("the guard of `{}`", model[token].name)));
    }
    if let Some(hook) = &model.end_hook {
        found.push((hook.block.group.span().into(), "the hook of `EOI`".to_owned()));
    }
    found
}

/// The error for a text that is not made of Rust's tokens. proc-macro2 tells only where.
fn unreadable(text: &str, error: &LexError) -> Problem {
    let start = error.span().start();
    let line = text.split('\n').nth(start.line.saturating_sub(1)).unwrap_or_default();
    let rest: String = line.chars().skip(start.column).take(2).collect();
    let message = match rest.chars().next() {
        Some('(' | '[' | '{') => "this bracket is never closed".to_owned(),
        Some(')' | ']' | '}') => "this bracket closes none that is open".to_owned(),
        Some('/') if rest == "/*" => "this comment is never closed".to_owned(),
        Some(first) if first == '"' || first == '\'' || first.is_ascii_alphanumeric() => {
            "this is not a Rust literal, or it is never closed".to_owned()
        }
        Some(first) => format!("unexpected `{}`", first.escape_debug()),
        None => "this is not a Rust token".to_owned(),
    };
    Problem::new(error.span(), message)
}
