//! The flag `--tree` of the examples that parse a file.

use crate::runner::{rejects, run};

#[track_caller]
fn tree(name: &str, input: &str) -> String {
    let run = run(name, &["--tree", "-"], input);
    assert_eq!(run.status, 0, "{name}: {}", run.err);
    run.out
}

#[test]
fn each_example_prints_a_tree_of_all_its_input_or_its_usual_error() {
    let examples = [
        ("abc", "word", "aabbcc", Some("aabbc")),
        ("c11", "translation_unit", "int a;\n", Some("int a")),
        ("contexts", "text", "it's", None),
        ("indent", "program", "if a:\n  b\n", Some("if a:\nb")),
        ("json", "value", " [1, {}]\n", Some("[1,]")),
        ("lua", "block", "return 1 -- one\n", Some("return return")),
        ("yacc", "file", "%%\na: 'b';\n", Some("%%\n: a")),
    ];
    for (name, root, good, bad) in examples {
        let printed = tree(name, good);
        assert!(printed.starts_with(&format!("{root} 0..{}\n  ", good.len())), "{name}: {printed}");
        assert!(run(name, &["--help"], "").out.contains("--tree"), "{name}");

        if let Some(bad) = bad {
            let refused = run(name, &["--tree", "-"], bad);
            assert_eq!((refused.status, refused.out, refused.err), (1, String::new(), rejects(name, bad)));
        }
    }
}

#[test]
fn the_tree_of_c_tells_types_from_variables() {
    let printed = tree("c11", "typedef int T; void f(void) { T * a; { int T; T * a; } }");
    let kind_at = |span: &str| {
        let leaf = printed.lines().find(|line| line.ends_with(&format!(" {span} \"T\"")));
        leaf.and_then(|line| line.split_whitespace().rev().nth(2)).unwrap_or_else(|| panic!("{printed}"))
    };
    assert_eq!([kind_at("30..31"), kind_at("46..47")], ["TypeName", "Name"]);
}

#[test]
fn find_prints_the_tree_of_each_match() {
    assert_eq!(
        tree("find", "a [1] b"),
        "1:3: [1]\ncontainer 0..3\n  \"[\" 0..1\n  value 1..2\n    Number 1..2 \"1\"\n  \"]\" 2..3\n"
    );
}
