//! The examples that are one short file.

use crate::runner::{accepts, keeps_the_convention, rejects, run};

#[test]
fn calc_evaluates_its_argument() {
    assert_eq!(run("calc", &["2*(3+4)"], "").out, "14\n");
    assert_eq!(run("calc", &["-2^2", "+", "1.5"], "").out, "-2.5\n");
    let failed = run("calc", &["1 + 1/0"], "");
    assert!(
        failed.status == 1 && failed.err.contains("division by zero") && failed.err.ends_with("    ^^^\n"),
        "{failed:?}"
    );
    assert_eq!([&[][..], &["--help"], &["2*"]].map(|arguments| run("calc", arguments, "").status), [2, 0, 1]);
}

#[test]
fn contexts_sets_punctuation() {
    keeps_the_convention("contexts", "it's");
    let typed = "\"Well--the '90s,\" she said - (\"'twas well-known'\") on pages 1-2-3.";
    assert_eq!(accepts("contexts", typed), "“Well—the ’90s,” she said – (“‘twas well-known’”) on pages 1–2–3.");
}

#[test]
fn abc_counts_and_traces() {
    keeps_the_convention("abc", "aabbcc\n");
    assert_eq!(accepts("abc", "aaabbbccc"), "n = 3\n");
    assert!(rejects("abc", "aabbc").contains("unexpected end of input"));
    let traced = run("abc", &["--trace", "-"], "aabbcc").out;
    assert!(traced.contains("reduce \"c\" B <- B \"c\"") && traced.ends_with("accept\nn = 2\n"), "{traced}");
}

#[test]
fn find_prints_the_json_in_a_log() {
    keeps_the_convention("find", "x [1]");
    assert_eq!(
        accepts("find", "é [info] {\"a\": [1, {}]}\r\nbad {\"b\": [2],}"),
        "1:10: {\"a\": [1, {}]}\n2:11: [2]\n"
    );
    assert!(rejects("find", "[".repeat(100_000)).contains("holds no JSON"));
}

#[test]
fn translit_romanises_by_context() {
    keeps_the_convention("translit", "да");
    assert_eq!(
        accepts("translit", "Ельцин, Достоевский и Пётр: 1 ЩУКА, Щука"),
        "Yel’tsin, Dostoyevskiy i Pëtr: 1 SHCHUKA, Shchuka"
    );
}
