//! The `json` example.

use crate::runner::{accepts, keeps_the_convention, rejects};

#[test]
fn prints_the_tree_or_the_error() {
    keeps_the_convention("json", "[1, {}]");
    assert_eq!(
        accepts("json", r#" {"a": [1.50, -2e30, "\u00e9"], "b": null} "#),
        "{\"a\":[1.5,-2e30,\"\\u00e9\"],\"b\":null}\n"
    );
    let expected = "error: unexpected `]`; expected a value\n --> <stdin>:2:4\n  |\n2 |  2,]\n  |    ^\n";
    assert_eq!(rejects("json", "[1,\r\n 2,]"), expected);
    assert!(rejects("json", b"[\"caf\xe9\"]").contains("<stdin>:1:6: byte 0xE9 is not UTF-8"));
}

#[test]
fn decodes_every_escape() {
    let input = r#"{"k\u00e9y": ["\"\\\/\b\f\n\r\t", "a\ud83d\ude00\\u0041", "\ud83d-\ude00\ud83d\n", 1]}"#;
    let expected = "kéy\n\"\\/\u{8}\u{c}\n\r\t\na😀\\u0041\n\u{fffd}-\u{fffd}\u{fffd}\n\n";
    assert_eq!(crate::runner::run("json", &["--strings", "-"], input).out, expected);
}

#[test]
fn survives_the_deepest_input_and_refuses_a_deeper_one() {
    let deepest = "[{\"a\":".repeat(5_000) + "1" + &"}]".repeat(5_000);
    assert_eq!(accepts("json", &deepest).trim_end(), deepest);
    assert!(rejects("json", "[".repeat(1_000_000)).contains("the limit of 10000"));
}

#[test]
#[ignore = "needs ../shared"]
fn passes_the_test_suite() {
    let mut counts = [0, 0];
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/data/json-suite")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_string_lossy();
        let Some(status) = ["y_", "n_"].iter().position(|prefix| name.starts_with(prefix)) else { continue };
        assert_eq!(crate::runner::run("json", &[path.to_str().unwrap()], "").status, status as i32, "{name}");
        counts[status] += 1;
    }
    assert!(counts.iter().all(|&count| count > 20), "{counts:?}");
}
