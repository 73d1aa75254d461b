//! The `indent` example.

use crate::runner::{accepts, keeps_the_convention, rejects};

#[test]
fn blocks_close_several_at_once_after_blank_lines_and_at_the_end() {
    keeps_the_convention("indent", "a = 1\n");
    let nested = r#"If(Name("a"), [While(Name("b"), [Evaluate(Name("c"))])], None)"#;
    assert_eq!(
        accepts("indent", "\n# start\nif a:\n  while b:  # loop\n\n   # odd\n    c\n\nd"),
        format!("{nested}\nEvaluate(Name(\"d\"))\n")
    );
    for end in ["", "\n", "\n   ", "\r\n # last"] {
        assert_eq!(accepts("indent", format!("if a:\r\n  while b:\r\n    c{end}")), format!("{nested}\n"));
    }
    assert!(
        accepts("indent", "if a:\n b\nelse:\n f(1,\n2)\n")
            .contains(r#"Some([Evaluate(Call("f", [Number(1), Number(2)]))])"#)
    );
    assert_eq!(accepts("indent", ""), "");
}

#[test]
fn bad_indentation_is_explained() {
    assert!(rejects("indent", "if a:\n    b\n  c").contains("lines up with no open block"));
    assert!(rejects("indent", "if a:\nb").contains("expected an indented block"));
    assert!(rejects("indent", "a\n  b").contains("unexpected indented block"));
    assert!(rejects("indent", "if a:\n\tb").contains("not tabs"));
}

#[test]
fn strings_interpolate_to_any_depth() {
    let expected = r#"Evaluate(String([Text("a # "), Call("f", [String([Name("b")])]), Text("{")]))"#;
    assert_eq!(accepts("indent", r#""a # {f("{b}")}\{""#).trim_end(), expected);
    accepts("indent", format!("{}1{}{}", "(".repeat(9_990), ")".repeat(9_990), "+1".repeat(1_000_000)));
}
