//! What it costs to build a parser, in crates of their own with Cargo's default profiles, as a user has them.

mod large;
mod project;
mod shapes;

use project::{Project, best};
use std::process::Command;
use std::time::Duration;

const BISTACK: &str = concat!("bistack = { path = '", env!("CARGO_MANIFEST_DIR"), "/..' }");
const PEST: &str = "pest = '=2.9.7'\npest_derive = '=2.9.7'";
/// They take most of the time of this check.
const CLEAN_BUILDS: usize = 2;

/// A program that has `items`, and prints `result`, an expression of the `text` that it reads.
fn program(items: &str, result: &str) -> String {
    let text = "let text = std::io::read_to_string(std::io::stdin()).unwrap();";
    format!("#![allow(unused)]\n{items}\nfn main() {{ {text} println!(\"{{}}\", {result}); }}\n")
}

/// The JSON parser: its build beside pest's, and its size. Then the release builds of larger grammars.
pub fn json() -> Result<String, String> {
    let (tree, grammar) =
        (include_str!("../../../examples/json/tree.rs"), include_str!("../../../examples/json/grammar.rs"));
    let parse = "match grammar::JsonGrammar::value().parse(&text) {
        Ok(value) => std::hint::black_box(value).eq(&tree::Json::Null).to_string(),
        Err(error) => error.to_string(),
    }";
    let source = program(&format!("mod tree {{\n{tree}}}\nmod grammar {{\n{grammar}}}"), parse);
    let derived = format!(
        "#[derive(pest_derive::Parser)] #[grammar_inline = {:?}] struct Json;",
        include_str!("../json/json.pest")
    );
    let peer = program(&derived, "<Json as pest::Parser<_>>::parse(Rule::document, &text).is_ok()");
    let (ours, pest) = (Project::new("json", BISTACK)?, Project::new("pest", PEST)?);
    let (mut clean, mut clean_pest) = (Duration::MAX, Duration::MAX);
    for _ in 0..CLEAN_BUILDS {
        clean = clean.min(ours.build_clean(&source)?);
        clean_pest = clean_pest.min(pest.build_clean(&peer)?);
    }
    let rebuild = best(|round| ours.build(&source.replace("Json::Bool(true)", &format!("Json::Bool({round} < 9)"))))?;
    let bare = ours.stripped_size(&program("", "text.len()"))?;
    let floats = ours.stripped_size(&program("", "std::hint::black_box(text.parse::<f64>()).is_ok()"))? - bare;
    let direct = ours.stripped_size(&source)? - bare;
    let table = ours.stripped_size(&source.replace("pub struct", "#[code(table)] pub struct"))? - bare;
    let (python, shapes) = (ours.build_release(&python_program())?, release_builds(&ours)?);
    Ok(format!(
        "  clean debug build: {clean:.1?}, {:.2} of pest's {clean_pest:.1?}\n  rebuild after editing an action: {rebuild:.2?}\n  \
         added to a stripped release binary: {} kB, or {} kB with `code(table)`; {} kB of each is `f64::from_str`\n  \
         release build of the Python example, after its dependencies: {python:.1?}\n{shapes}",
        clean.div_duration_f64(clean_pest),
        direct / 1_000,
        table / 1_000,
        floats / 1_000
    ))
}

/// The release builds of the [`shapes`], in a `project` whose dependencies are built.
fn release_builds(project: &Project) -> Result<String, String> {
    let time = |grammar: &str| {
        let source = program(&format!("bistack::grammar! {{ {grammar} }}"), "Grammar::start().parse(&text).is_ok()");
        best(|round| project.build_release(&format!("{source}// {round}\n")))
    };
    let trivial = time(shapes::TRIVIAL)?;
    let mut report = format!("  release build of a trivial grammar: {trivial:.1?}\n");
    for (name, grammar) in shapes::large() {
        let build = time(&grammar)?;
        report += &format!("  of {name}: {build:.1?}, {:.1} times that\n", build.div_duration_f64(trivial));
    }
    Ok(report)
}

fn python_program() -> String {
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/python");
    let modules =
        format!("#[path = {example:?}] mod python {{ pub mod grammar; pub mod layout; mod literals; mod tree; }}");
    let parse = "python::grammar::Python::file_input(&mut Default::default()).parse(&text)";
    program(&modules, &format!("std::hint::black_box({parse}).is_ok()"))
}

/// The C11 example, and a generated grammar of the size of PostgreSQL's beside Bison.
pub fn large() -> Result<String, String> {
    let (scopes, grammar) =
        (include_str!("../../../examples/c11/scopes.rs"), include_str!("../../../examples/c11/grammar.rs"));
    let c11 = program(&format!("mod scopes {{\n{scopes}}}\nmod grammar {{\n{grammar}}}"), C11);
    let project = Project::new("large", BISTACK)?;
    project.build(&c11)?;
    let expansion = best(|_| project.expand(&c11, true))?;
    let rebuild = best(|round| project.build(&c11.replacen("=> { ", &format!("=> {{ let _ = {round}; "), 1)))?;
    let mut report = format!("  C11: expands in {expansion:.2?}, rebuilds in {rebuild:.2?} after editing an action\n");

    let grammar = large::Grammar::new();
    let source = program(&grammar.for_bistack(), "Large::STATES");
    let build = project.build(&source)?;
    report += &format!("  {} rules: {} states, built in {build:.2?}", grammar.rules.len(), project.output()?.trim());
    let conflict = best(|_| project.expand(&source.replacen("left", "order", 1), false))?;
    report +=
        &format!("; expands in {:.2?}, or {conflict:.2?} with a conflict\n", best(|_| project.expand(&source, true))?);
    let bison = project.run(
        Command::new("bison").args(["-Dlr.type=ielr", "-Werror=conflicts-sr", "-Werror=conflicts-rr", "large.y"]),
        "large.y",
        &grammar.for_bison(),
        true,
    );
    Ok(report
        + &match bison {
            Ok(time) => format!(
                "  `bison -Dlr.type=ielr` on it: {time:.2?}; our build takes {:.2} of that\n",
                build.div_duration_f64(time)
            ),
            Err(message) => format!("  not compared with Bison: {message}\n"),
        })
}

const C11: &str = "grammar::C11::translation_unit(&mut Default::default()).parse(&text).is_ok()";
