//! The sentences of the examples' grammars, against other parsers of those languages.

use crate::json_example::grammar::JsonGrammar;
use crate::lua_example::grammar::Lua;
use crate::toml_example::{document::Document, grammar::Toml};
use std::collections::BTreeSet;

#[test]
fn serde_json_accepts_those_of_json() {
    let mut accepted = 0;
    for text in JsonGrammar::value().sentences(1).take(1_000) {
        let Err(error) = serde_json::from_str::<serde_json::Value>(&text) else {
            accepted += 1;
            continue;
        };
        let limits = ["number out of range", "recursion limit", "surrogate", "end of hex escape"];
        assert!(limits.iter().any(|limit| error.to_string().contains(limit)), "{error} in {text:?}");
    }
    assert!(accepted > 250, "{accepted}");
}

#[test]
fn those_of_toml_pass_its_actions() {
    let all: Vec<_> = Toml::toml(&mut Document::default()).sentences(1).max_len(120).take(200).collect();
    assert_eq!(all.len(), 200);
    for text in &all {
        assert!(Toml::toml(&mut Document::default()).parse(text).is_ok(), "{text:?}");
    }
}

/// Each rule of Lua, and how a handle of each of its alternatives begins, without the quotes.
const LUA: [(&str, &str); 11] = [
    ("block", "()  statement  return"),
    (
        "statement",
        ";  variable  call  ::  break  goto  body  while  repeat  if  for Name =  for Name in  function  local function  local Name",
    ),
    ("body", "do"),
    (
        "expr",
        "nil  false  true  ...  function  Decimal  Hexadecimal  string  table  variable  call  (  expr or  expr ^  not  #  -  ~",
    ),
    ("variable", "Name  variable [  call [  ( expr ) [  variable .  call .  ( expr ) ."),
    ("call", "variable arguments  call arguments  ( expr ) arguments  variable :  call :  ( expr ) :"),
    ("arguments", "( )  ( expr  string  table"),
    ("string", "ShortString  LongString"),
    ("function", "( )  ( Name )  ( ...  ( Name , ..."),
    ("table", "{ }  { field"),
    ("field", "[  Name =  expr"),
];

#[test]
fn those_of_lua_use_every_alternative() {
    let mut reductions = BTreeSet::new();
    for text in Lua::block().sentences(1).max_len(200).take(1_000) {
        assert!(Lua::block().parse(&text).is_ok(), "{}", text.escape_ascii());
        let trace = Lua::block().trace(&text);
        reductions.extend(trace.steps().filter(bistack::Step::is_reduction).map(|step| step.to_string()));
    }

    let reductions: Vec<_> = reductions.iter().map(|reduction| reduction.replace('"', "") + " ").collect();
    for (rule, beginnings) in LUA {
        for beginning in beginnings.split("  ") {
            let wanted = format!("reduce {rule} <- {beginning} ");
            assert!(reductions.iter().any(|reduction| reduction.starts_with(&wanted)), "{wanted}");
        }
    }
}

#[test]
#[ignore = "needs lua5.4"]
fn luac_accepts_those_of_lua() {
    let mut accepted = 0;
    for text in Lua::block().sentences(1).max_len(300).take(3_000) {
        let verdict = crate::lua::luac_accepts(&text);
        assert_ne!(verdict, Some(false), "{}", text.escape_ascii());
        accepted += usize::from(verdict.is_some());
    }
    assert!(accepted > 1_000, "{accepted}");
}
