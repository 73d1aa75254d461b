//! The other examples at the depth limit and on chains of a million. `json`, `lua` and `c11` have theirs in their files.

use crate::runner::{accepts, rejects, run};

const MILLION: usize = 1_000_000;

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), inner, &close.repeat(depth)].concat()
}

#[test]
fn calc_takes_the_deepest_input_and_the_longest_that_a_command_line_holds() {
    assert_eq!(run("calc", &[&nested("(", "7", ")", 9_999)], "").out, "7\n");
    assert!(run("calc", &[&nested("(", "7", ")", 10_001)], "").err.contains("deeper than the limit"));
    let part = "+1".repeat(50_000);
    assert_eq!(run("calc", &["0", &part, &part, &part], "").out, "150000\n");
}

#[test]
fn indent_prints_and_drops_deep_trees_and_long_chains() {
    assert_eq!(accepts("indent", nested("f(", "1", ")", 9_990) + "\n").matches("Call").count(), 9_990);
    assert!(rejects("indent", nested("f(", "1", ")", 10_001) + "\n").contains("deeper than the limit"));
    assert_eq!(accepts("indent", "1+".repeat(MILLION) + "1\n").matches("Number").count(), MILLION + 1);
}

#[test]
fn find_prints_deep_and_long_values() {
    for value in [nested("[", "1", "]", 10_000), format!("[{}1]", "1,".repeat(MILLION))] {
        assert!(accepts("find", &value) == format!("1:1: {value}\n"));
    }
}

#[test]
fn the_others_take_a_million_of_a_kind() {
    assert!(rejects("abc", "a".repeat(MILLION)).contains("deeper than the limit"));
    assert!(accepts("contexts", "1-".repeat(MILLION) + "1") == "1–".repeat(MILLION) + "1");
    assert!(accepts("translit", "да".repeat(MILLION / 2)) == "da".repeat(MILLION / 2));
    let action = nested("{", "", "}", MILLION);
    assert_eq!(
        accepts("yacc", format!("%%\ns: {}{action};", "'x' ".repeat(MILLION))).matches("\"x\"").count(),
        MILLION
    );
}
