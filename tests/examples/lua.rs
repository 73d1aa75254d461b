//! The `lua` example.

use crate::runner::{accepts, keeps_the_convention, pipe, rejects};
use crate::support::random::Random;
use crate::{files, lua_example::grammar::Lua};
use std::process::Command;

#[test]
fn operators_and_calls_group_as_the_manual_says() {
    keeps_the_convention("lua", "#!/usr/bin/lua\nreturn 1");
    let tree = |expression| accepts("lua", format!("return {expression}")).replace("Integer", "").replace("Binary", "");
    assert_eq!(tree("1 - 2 * 3 - 4"), "Return([Chain((1), [(-, Chain((2), [(*, (3))])), (-, (4))])])\n");
    assert_eq!(tree("-1 ^ 2 ^ 3"), "Return([Unary(-, Chain((1), [(^, Chain((2), [(^, (3))]))]))])\n");
    assert_eq!(accepts("lua", "a = b\n(c):d 'e'").lines().count(), 1);
    assert!(accepts("lua", "local a <const>, b = 1").starts_with(r#"Local([("a", Some("const")), ("b", None)]"#));
}

#[test]
fn literals_have_their_values() {
    let value = |literal: &[u8]| {
        accepts("lua", [b"return ", literal].concat()).trim_end()["Return([".len()..].replace("])", "")
    };
    for (literal, expected) in [
        (&b"0xffffffffffffffff"[..], "Integer(-1)"),
        (b"9223372036854775808", "Float(9.223372036854776e18)"),
        (b"0x.8P+1", "Float(1.0)"),
        (b"3.e-1", "Float(0.3)"),
        (
            b"'\\a\\65\\x41\\u{7fffffff}\\z \n b\\\r\n\xe9' --[==[ \xff ]] ]==]",
            r#"String("\x07AA\xfd\xbf\xbf\xbf\xbf\xbfb\n\xe9")"#,
        ),
        (b"[=[\r\na]]\r\n]=] --[ short", r#"String("a]]\n")"#),
    ] {
        assert_eq!(value(literal), expected);
    }
    for bad in [
        "x = 1or 2",
        "x = '\\256'",
        "x = '\\q'",
        "x = [=[ ]]",
        "x = 1\n#!",
        "f() = 1",
        "x",
        "return;;",
        "x = '\\u{80000000}'",
    ] {
        rejects("lua", bad);
    }
}

#[test]
fn long_chains_and_deep_nesting_are_printed_and_dropped() {
    accepts("lua", format!("x = 1{} y{}()", "+1".repeat(1_000_000), ".z".repeat(100_000)));
    assert!(rejects("lua", format!("x = 1{})", "+1".repeat(100_000))).contains("unexpected `)`"));
    accepts("lua", format!("x = {}{}", "{".repeat(9_990), "}".repeat(9_990)));
    assert!(rejects("lua", format!("x = 1{}", "^1".repeat(100_000))).contains("limit of 10000"));
}

/// Whether `luac` finds the syntax right, unless it stops at a mistake of another kind first.
pub fn luac_accepts(source: &[u8]) -> Option<bool> {
    let run = pipe(Command::new("luac5.4").args(["-p", "-"]), source);
    let others = [
        "break outside",
        "no visible label",
        "already defined",
        "jumps into",
        "outside a vararg",
        "attribute",
        "const variable",
    ];
    (!others.iter().any(|words| run.err.contains(words))).then_some(run.status == 0)
}

#[test]
#[ignore = "needs lua5.4, lua-penlight and luarocks"]
fn agrees_with_luac_on_real_files_and_on_damaged_ones() {
    let sources = files::lua_sources();
    let pieces: [&[u8]; 16] = [
        b"",
        b"(",
        b")",
        b"end ",
        b"=",
        b"'",
        b"\\",
        b"[[",
        b"--",
        b".",
        b"1",
        b"e",
        b"\n",
        b"\xff",
        b"::",
        b" <const>",
    ];
    let (mut random, mut counts) = (Random::new(7), [0, 0]);
    for (path, source) in &sources {
        assert_eq!(Some(Lua::block().parse(source).is_ok()), luac_accepts(source), "{}", path.display());
        for _ in 0..3_000_usize.div_ceil(sources.len()) {
            let at = random.below(source.len());
            let damaged =
                [&source[..at], random.pick(&pieces), &source[source.len().min(at + random.below(4))..]].concat();
            let Some(expected) = luac_accepts(&damaged) else { continue };
            assert_eq!(Lua::block().parse(&damaged).is_ok(), expected, "{} damaged at {at}", path.display());
            counts[usize::from(expected)] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 800), "{counts:?}");
}
