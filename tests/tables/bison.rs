//! GNU Bison as a peer: it finds a conflict in the same grammars.

use crate::seeds;
use crate::support::notation::{Named, grammar};
use crate::support::random::{Kind, Random};
use crate::support::run::pilot;
use bistack_automata::grammar::Method;
use std::fmt::Write;
use std::path::Path;
use std::process::Command;

fn bison_finds_a_conflict(named: &Named, kind: &str) -> bool {
    let mut source = format!("%define lr.type {kind}\n%%\n");
    for rule in &named.grammar.rules {
        write!(source, "{}:", named.name(rule.head.symbol().unwrap())).unwrap();
        rule.body.for_each_leaf(&mut |symbols| {
            let quote = if named.grammar.is_terminal(symbols[0]) { "'" } else { "" };
            write!(source, " {quote}{}{quote}", named.name(symbols[0])).unwrap();
        });
        source += ";\n";
    }
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{kind}.y"));
    std::fs::write(&file, source).unwrap();
    let output = Command::new("bison").env("LC_ALL", "C").arg("-fsyntax-only").arg(file).output().expect("bison runs");
    let messages = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{named}: {messages}");
    messages.contains("/reduce conflict")
}

/// Returns how many grammars were refused though they are LR(1).
fn compare(kind: &str, methods: &[Method]) -> usize {
    let (mut built, mut refused, mut too_weak) = (0, 0, 0);
    for seed in seeds(1_000) {
        let mut random = Random::new(seed);
        let named = grammar(&if seed % 4 == 0 { random.crossed_grammar() } else { random.grammar(Kind::Bnf) });
        let has_conflict = bison_finds_a_conflict(&named, kind);
        for named in methods.iter().map(|&method| named.method(method)) {
            assert_eq!(!pilot(&named).conflicts.is_empty(), has_conflict, "{named}");
        }
        *if has_conflict { &mut refused } else { &mut built } += 1;
        too_weak += usize::from(has_conflict && pilot(&named).conflicts.is_empty());
    }
    assert!(built >= 300 && refused >= 300, "{built} built, {refused} refused");
    too_weak
}

#[test]
#[ignore = "needs bison"]
fn as_canonical_lr() {
    compare("canonical-lr", &[Method::Canonical, Method::Minimal]);
}

#[test]
#[ignore = "needs bison"]
fn as_lalr() {
    assert!(compare("lalr", &[Method::Lalr]) >= 10);
}
