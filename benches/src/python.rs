//! The `python` example's typed tree, against that of Ruff's parser, which is written by hand.
//!
//! Ruff does more: it keeps its tokens, gives each node a range, and makes values of numbers and strings. The example
//! checks those and keeps them as slices.

#[path = "../../examples/python/grammar.rs"]
pub(crate) mod grammar;
#[path = "../../examples/python/layout.rs"]
pub(crate) mod layout;
#[path = "../../examples/python/literals.rs"]
mod literals;
#[path = "../../examples/python/tree.rs"]
mod tree;

use crate::Race;
use crate::heat::Heat;
use crate::input::Input;
use ruff_python_ast::Stmt;
use std::path::Path;
use std::process::Command;
use tree::Statement;

/// The race. It is left out on a machine with no `python3`.
pub const RACE: Race = Race { name: "python", reference: "ruff", inputs, heat };

/// The modules of Python's library that are single files, end to end.
fn inputs(_folder: Option<&Path>) -> Result<Vec<Input>, String> {
    let asked = Command::new("python3").args(["-c", "import sysconfig; print(sysconfig.get_path('stdlib'))"]).output();
    let folder = asked.ok().and_then(|output| String::from_utf8(output.stdout).ok());
    let Some(files) = folder.and_then(|folder| Input::files(Path::new(folder.trim()), "py").ok()) else {
        eprintln!("warning: the races on Python need python3, with its library");
        return Ok(Vec::new());
    };

    let text = files.into_iter().map(|file| file.text + "\n").collect();
    Ok(vec![Input { name: "Python's library".into(), text, variant: 0 }])
}

fn heat(text: &str, _variant: usize) -> Result<Heat<'_>, String> {
    let by_bistack = move || grammar::Python::file_input(&mut layout::Layout::default()).parse(text);
    let by_ruff = move || ruff_python_parser::parse_module(text);
    let expected = by_ruff().map_err(|error| format!("this is not Python: {error}"))?;

    let mut heat = Heat::new(text.len());
    heat.enter("bistack", by_bistack, |module| module.as_ref().is_ok_and(|module| same(module, expected.suite())))?;
    heat.enter("ruff", by_ruff, Result::is_ok)?;
    Ok(heat)
}

/// Whether two blocks have as many statements, and the same functions and classes in the same places, all the way down.
fn same(ours: &[Statement], theirs: &[Stmt]) -> bool {
    let same_statement = |pair: (&Statement, &Stmt)| match pair {
        (Statement::Function(a), Stmt::FunctionDef(b)) => a.name == b.name.as_str() && same(&a.body, &b.body),
        (Statement::Class(a), Stmt::ClassDef(b)) => a.name == b.name.as_str() && same(&a.body, &b.body),
        (Statement::Function(_) | Statement::Class(_), _) | (_, Stmt::FunctionDef(_) | Stmt::ClassDef(_)) => false,
        _ => true,
    };
    ours.len() == theirs.len() && ours.iter().zip(theirs).all(same_statement)
}
