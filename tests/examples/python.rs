//! The `python` example, on small programs and against CPython's own parser.

use crate::runner::{accepts, keeps_the_convention, pipe, rejects, run};
use std::process::Command;

/// The tree of a program on one line, with `a` for `Name("a")` and no quotes.
fn tree(source: &str) -> String {
    let printed = accepts("python", source);
    let short =
        ('a'..='z').fold(printed, |text, letter| text.replace(&format!("Name(\"{letter}\")"), &letter.to_string()));
    short.trim_end().replace('"', "").replace('\n', "; ")
}

#[test]
fn blocks_follow_the_indentation() {
    keeps_the_convention("python", "a = 1\n");
    let nested = "If([(a, [While(b, [Expression(c)], None)])], None)";
    assert_eq!(
        tree("  # first\n\nif a:\n\twhile b:  # loop\n\n # odd\n\t\tc\n\x0c\nd"),
        format!("{nested}; Expression(d)")
    );
    for end in ["", "\n", "\n   ", "\r\n # last", ";"] {
        assert_eq!(tree(&format!("if a:\r\n  while (\nb):\r\n    \\\r\n c{end}")), nested);
    }
    assert_eq!(tree(""), "");

    let misaligned = rejects("python", "if a:\n    b\n\n  c");
    assert!(misaligned.contains("lines up with no open block") && misaligned.contains(":4:1"), "{misaligned}");
    assert!(rejects("python", "if a:\n\tb\n        c").contains("the size of a tab"));
    assert!(rejects("python", "if a:\nb").contains("expected an indented block"));
    assert!(rejects("python", "a\n  b").contains("unexpected indented block"));
    assert!(rejects("python", "  a").contains("unexpected indented block"));
}

#[test]
fn operators_group_as_the_reference_says() {
    for (plain, bracketed) in [
        ("a - b - c", "(a - b) - c"),
        ("-a ** -b ** c * d", "(-(a ** (-(b ** c)))) * d"),
        ("await a.b ** c", "(await (a.b)) ** c"),
        ("a | b ^ c & d << e + f @ g", "a | (b ^ (c & (d << (e + (f @ g)))))"),
        ("a or not b < c | d and e", "a or ((not (b < (c | d))) and e)"),
        ("lambda: a if b else c if d else e", "lambda: (a if b else (c if d else e))"),
    ] {
        assert_eq!(tree(plain), tree(bracketed));
    }
    assert_eq!(tree("a is not b not in c"), "Expression(Comparison(a, [(is not, b), (not in, c)]))");
}

#[test]
fn a_fork_tells_targets_from_expressions() {
    assert_eq!(tree("(a, [*b]), c"), "Expression(Tuple([Tuple([a, List([Starred(b)])]), c]))");
    assert_eq!(tree("(a, [*b]), c = d = e,"), "Assign([Tuple([Tuple([a, List([Starred(b)])]), c]), d], Tuple([e]))");
    assert_eq!(tree("(a.b) += c"), "Augment(Part(Chain(a, [Attribute(b)])), +=, c)");
    assert_eq!(tree("del (a), (b, c).d"), "Delete([a, Part(Chain(Tuple([b, c]), [Attribute(d)]))])");
    assert!(rejects("python", "a, f(), b = c").contains(":1:11"));

    let many = "a, ".repeat(12_000);
    assert!(tree(&format!("{many}= b")).starts_with("Assign"));
    assert!(tree(&many).starts_with("Expression"));
}

#[test]
fn brackets_after_with_hold_items_where_they_can() {
    let items = |source| tree(source).matches("WithItem").count();
    assert_eq!(items("with (a, b): pass"), 2);
    assert_eq!(items("with (a, b as c,): pass"), 2);
    assert_eq!(items("with (a, b) as c: pass"), 1);
    assert_eq!(items("with (a, *b): pass"), 1);
    assert_eq!(items("with (a), (b).c: pass"), 2);
}

#[test]
fn soft_keywords_are_names_too() {
    assert!(tree("match (a)").starts_with("Expression(Chain(Name(match), [Call("));
    assert!(tree("match [a]: b").starts_with("Annotate("));
    assert!(tree("type type[_] = case").starts_with("TypeAlias(type, [Variable(_, None)], Name(case))"));
    assert_eq!(
        tree("match (a):\n case [case, *_] | _ as type if match: pass"),
        "Match(a, [Case { pattern: As(Or([Sequence([Capture(case), Star(_)]), Wildcard]), type), \
         guard: Some(Name(match)), body: [Pass] }])"
    );
}

#[test]
fn fstrings_nest_with_the_same_quotes() {
    assert_eq!(
        tree(r#"f"{{{f"{a}"=!r:={b}}'""#),
        "Expression(Strings([FString(f\\, [Text({{), Field(Field { value: Strings([FString(f\\, [Field(Field { \
         value: a, shows_source: false, conversion: None, format: None })])]), shows_source: true, \
         conversion: Some('r'), format: Some([Text(=), Field(Field { value: b, shows_source: false, \
         conversion: None, format: None })]) }), Text(')])]))"
    );
    assert!(!tree(r"f'\N{DASH}'").contains("Field"));
    assert!(tree(r"rf'\N{DASH}'").contains("Field"));
}

const VALID: &[&str] = &[
    "@a.b(c)\nasync def f[T: int, *U, **V](a, b=1, /, c=2, *d: *U, e, f=3, **g,) -> T: return *a, b",
    "class A[T](B, *c, d=1, *e, **f, g=2): x: int = yield",
    "lambda a, /, *, b=lambda: 1: (yield from a)",
    "try: pass\nexcept* A as b: pass\nelse: pass\nfinally: raise A from b",
    "async with a as (b, *c), d: [e async for e, in f if g if h for i.j in k]",
    "from ...a.b import (c as d, e,); from . import *; import a.b as c, d; global a, b",
    "a[b:c, ::d, *e, f := 1]; {**a, b: c}; {*a}; {a: b for a in c}; f(a for a in b); 1if a else 2",
    "0x_f, 0o7, 0b1_0, 00, 1_0.e-1_0j, .5, 09.5, größe, rb'\\x' B'\\u', '''a''b''' u\"\\\n\"",
    "match a, *b:\n case {1: A.B(c, d=-1+2j), e.f: None, **g} | ('a' 'b', ()): pass",
    "f'''{a # note\n!s:\n>{b}}''\n''' f'{a:\n}' f'{a!=b}{(lambda: 1)}{ {1: 2}[1]}\\{a}'",
];

const INVALID: &[&str] = &[
    "f() = 1",
    "a, b += 1",
    "a, b: int",
    "(*a) = b",
    "del *a",
    "for a + b in c: pass",
    "a := 1",
    "a == not b",
    "f(a=1, b)",
    "f(**a, *b)",
    "f(a for a in b, c)",
    "def f(a=1, /, b): pass",
    "def f(*): pass",
    "lambda a: int: b",
    "try: pass\nelse: pass",
    "try: pass\nexcept A: pass\nexcept* B: pass",
    "from a import b,",
    "match a:\n case b + c: pass",
    "match a:\n case b as _: pass",
    "match a:\n case A(b=1, c): pass",
    "012",
    "'a' b'b'",
    "b'é'",
    "'\\x1'",
    "'''a'",
    "f'{}'",
    "f'}'",
    "f'{a!x}'",
    "f'{a'",
    "f'a\nb'",
    "f'{lambda: 1}'",
    "a \\\n",
];

#[test]
fn takes_what_python_takes() {
    for source in VALID {
        accepts("python", source);
    }
    for source in INVALID {
        assert_eq!(run("python", &["-"], source).status, 1, "{source}");
    }
}

#[test]
fn messages_name_each_kind_of_thing_once() {
    assert!(rejects("python", ")").contains("expected a statement, the end of the line or end of input"));
    assert!(rejects("python", "a = '''b").contains("the string has no end"));
}

#[test]
fn long_chains_and_deep_brackets_overflow_no_stack() {
    accepts("python", format!("a{}{}", ".b()".repeat(20_000), " + 1".repeat(50_000)));
    assert!(rejects("python", "-".repeat(50_000)).contains("deep"));
}

/// Prints a line for each UTF-8 file of the library that `ast.parse` takes, and for some copies of the shorter ones
/// with one token deleted. A line has the verdict, the range of bytes that is deleted, and the path.
const ORACLE: &str = r#"
import ast, itertools, pathlib, random, sysconfig, tokenize, warnings
warnings.simplefilter("ignore")
random.seed(1)

def is_valid(source):
    try:
        ast.parse(source)
        return True
    except (SyntaxError, ValueError):
        return False

for path in sorted(pathlib.Path(sysconfig.get_path("stdlib")).rglob("*.py")):
    source = path.read_bytes()
    if "site-packages" in path.parts or source.decode(errors="ignore").encode() != source or not is_valid(source):
        continue
    print(True, 0, 0, path)
    if len(source) > 20000 or not source.isascii():
        continue
    lines = source.splitlines(keepends=True)
    starts = [0, 0, *itertools.accumulate(map(len, lines))]
    tokens = [token for token in tokenize.tokenize(iter(lines).__next__) if token.string and token.start[0]]
    for token in random.sample(tokens, min(2, len(tokens))):
        start, end = (starts[line] + column for line, column in (token.start, token.end))
        print(is_valid(source[:start] + source[end:]), start, end, path)
"#;

#[test]
#[ignore = "needs python3, of version 3.12 or a little older, with its library"]
fn agrees_with_cpython_on_its_library_and_on_broken_copies() {
    let oracle = pipe(Command::new("python3").arg("-"), ORACLE.as_bytes());
    assert_eq!(oracle.status, 0, "{}", oracle.err);

    let mut valid = 0;
    let mut invalid = 0;
    let mut let_through = Vec::new();
    for line in oracle.out.lines() {
        let [verdict, start, end, path] = line.splitn(4, ' ').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let mut source = std::fs::read(path).unwrap();
        source.drain(start.parse::<usize>().unwrap()..end.parse().unwrap());

        let ours = run("python", &["--quiet", "-"], source);
        if verdict == "True" {
            assert_eq!(ours.status, 0, "{line}\n{}", ours.err);
            valid += 1;
        } else {
            let_through.extend((ours.status != 1).then_some(line));
            invalid += 1;
        }
    }

    println!("{valid} valid texts are accepted; of {invalid} invalid ones, these are too: {let_through:?}");
    assert!(valid > 500 && invalid > 500);
    assert!(let_through.len() * 100 <= invalid);
}
