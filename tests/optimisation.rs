//! Direct code follows the flags that the calling crate is compiled with.

mod support;

use std::path::Path;
use support::rustc;

const PROGRAM: &str = r#"
bistack::grammar! { struct Free; pub s <- "a"+; }
bistack::grammar! { #[code(table)] struct Fixed; pub s <- "a"+; }
fn main() { print!("{:?} {:?}", Free::s().__engine(), Fixed::s().__engine()); }
"#;

/// The engines of the two grammars, or the compiler's errors.
fn engines(name: &str, flags: &[&str], variable: &str) -> Result<String, String> {
    let source = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("optimisation_{name}.rs"));
    std::fs::write(&source, PROGRAM).unwrap();
    rustc::build_and_run(&source, |rustc| _ = rustc.args(flags).env("BISTACK_CODE", variable))
}

#[test]
fn an_optimised_build_has_direct_code_even_with_debug_assertions() {
    assert_eq!(engines("fast", &["-Copt-level=3", "-Cdebug-assertions=on"], "").unwrap(), "DirectCode Table");
}

#[test]
fn an_unoptimised_build_has_none_even_without_them() {
    assert_eq!(engines("slow", &["-Cdebug-assertions=off"], "").unwrap(), "Table Table");
}

#[test]
fn flags_can_be_in_a_file() {
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("optimisation_flags.txt");
    std::fs::write(&file, "-C\nopt-level=2\n").unwrap();
    assert_eq!(engines("file", &[&format!("@{}", file.display())], "").unwrap(), "DirectCode Table");
}

#[test]
fn the_variable_overrides_the_flags_and_not_the_attribute() {
    assert_eq!(engines("direct", &[], "direct").unwrap(), "DirectCode Table");
    assert_eq!(engines("table", &["-O"], "table").unwrap(), "Table Table");
    assert!(engines("wrong", &[], "fast").unwrap_err().contains("`BISTACK_CODE` is `fast`"));
}
