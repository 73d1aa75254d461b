//! The `yacc` example.

use crate::files;
use crate::runner::{accepts, keeps_the_convention, pipe, rejects};
use crate::support::rustc;
use std::path::Path;
use std::process::Command;

const SAMPLE: &str = r#"
%{ char *close = "%}"; %}
%union { struct { int a; } b; /* } */ }
%define api.value.type {std::pair<int, char>}
%token <std::vector<int>> NUM 300 "number" ID
%token self IF _("if") ELSE END 0
%left '+' '-'
%right '^'
%precedence NEG
%expect 1
%start input
%%
unused: ID
input: %empty | input type '\n' | input error '\n' ; | input self
type[result]: exp[e] { $result = '}'; }
    | "if" exp type
    | IF exp type ELSE { mid(); } <int>{ $$ = 1; }[named] type
exp: "number" | fn.name-x | exp '+' exp | exp '-' exp | exp '^' exp | '~' exp %prec NEG | barren
fn.name-x: ID ;
%token LATE;
barren: LATE barren
%%
int main(void) { % }
"#;

fn folder() -> &'static Path {
    Path::new(env!("CARGO_TARGET_TMPDIR"))
}

/// A program in which `check` runs beside the conversion of `source`.
fn program(source: &str, check: &str) -> String {
    format!("#![deny(warnings)]\n{}\nfn main() {{ {check} }}\n", accepts("yacc", source))
}

#[test]
fn the_output_compiles_and_recognises_the_language() {
    keeps_the_convention("yacc", SAMPLE);
    let check = r#"Grammar::input().parse("number + ~ID\nif ID if ID number ELSE ID\nself").unwrap();
                   assert!(Grammar::input().parse("number +\n").is_err());"#;
    rustc::run_all("yacc_sample", &[program(SAMPLE, check)]);
}

#[test]
fn a_glr_grammar_forks_and_keeps_its_ranks() {
    let source = "%glr-parser %expect-rr 1 %%
        line: call %dprec 1 | cast %dprec 2;
        call: function '(' ')' | function '(' '!' ')';
        cast: type '(' ')';
        function: 'a';
        type: 'a';";
    let check = r#"let tree = |text| Grammar::line().tree(text).unwrap().to_string();
                   assert!(tree("a()").contains("cast") && tree("a(!)").contains("call"));"#;
    rustc::run_all("yacc_glr", &[program(source, check)]);
}

#[test]
fn mistakes_in_the_file_are_named() {
    assert!(rejects("yacc", "%%\na: b").contains("`b` is no token, and has no rules"));
    assert!(rejects("yacc", "%%\na: a 'x'").contains("derives no text"));
    assert!(rejects("yacc", "%%\na: 'x' { unclosed").contains("<stdin>:2:8"));
}

#[test]
#[ignore = "needs bison"]
fn has_the_states_and_conflicts_of_bison_on_its_examples() {
    let examples =
        files::of_packages(&["bison"], &[".y", ".yy"]).into_iter().map(|path| std::fs::read_to_string(path).unwrap());
    let sources: Vec<_> = examples.filter(|source| !source.contains("%glr-parser")).collect();
    assert!(sources.len() >= 10, "Bison's examples are not installed");
    let mut programs = Vec::new();
    for source in &sources {
        let (input, report) = (folder().join("example.y"), folder().join("example.output"));
        std::fs::write(&input, source).unwrap();
        let mut bison = Command::new("bison");
        bison
            .args(["-Dlr.type=ielr", "--report=state", "--report-file"])
            .arg(&report)
            .arg(&input)
            .current_dir(folder());
        let run = pipe(bison.args(source.contains("api.header.include").then_some("-d")), b"");
        assert_eq!(run.status, 0, "{}", run.err);
        let report = std::fs::read_to_string(report).unwrap();
        // Where Bison finds no conflict, the output has no `prefer`, so that it builds only if bistack finds none.
        assert_eq!(report.contains(" conflicts: "), accepts("yacc", source).contains("#[prefer"));
        // `STATES` leaves out the states that do nothing but accept.
        let kernels = report.split("\nState ").skip(2).filter_map(|state| state.split("\n\n").nth(1));
        let count = 1 + kernels.filter(|kernel| !kernel.lines().all(|item| item.contains("$accept"))).count();
        programs.push(program(source, &format!("assert_eq!(Grammar::STATES, {count});")));
    }
    rustc::run_all("yacc_bison", &programs);
}
