//! `--outline` of the Python example.

use crate::runner::{pipe, run};
use std::process::Command;

const SOURCE: &str = "\
import os

@decorated
class Shape(Base):
    def area(self):
        def inner(): pass
        return 1

    async def draw(self): ...

if os.name:\r
    def match(x): return lambda: x
";

const OUTLINE: &str = "    4  class Shape
    5    def area
    6      def inner
    9    async def draw
   12  def match
";

#[test]
fn an_outline_has_each_definition_with_its_line() {
    let outline = run("python", &["--outline", "-"], SOURCE);
    assert_eq!((outline.status, &*outline.out, &*outline.err), (0, OUTLINE, ""));
}

#[test]
fn a_broken_file_has_an_outline_and_its_errors() {
    for (good, bad, line) in
        [("return 1", "return 1 +", 7), ("area(self):", "area(self)", 5), ("import os", "import $", 1)]
    {
        let outline = run("python", &["--outline", "-"], SOURCE.replace(good, bad));
        assert_eq!((outline.status, &*outline.out), (1, OUTLINE), "{bad}");
        assert!(outline.err.contains(&format!("<stdin>:{line}:")), "{}", outline.err);
    }
}

/// Prints the path and the outline of each UTF-8 file of the library that `ast.parse` takes, with a NUL after each.
const ORACLE: &str = r#"
import ast, pathlib, sys, sysconfig, warnings
warnings.simplefilter("ignore")
sys.setrecursionlimit(10000)
KEYWORDS = {ast.ClassDef: "class", ast.FunctionDef: "def", ast.AsyncFunctionDef: "async def"}

def outline(node, depth):
    if type(node) in KEYWORDS:
        print(f"{node.lineno:5}  {'  ' * depth}{KEYWORDS[type(node)]} {node.name}")
        depth += 1
    for child in ast.iter_child_nodes(node):
        outline(child, depth)

for path in sorted(pathlib.Path(sysconfig.get_path("stdlib")).rglob("*.py")):
    if "site-packages" in path.parts:
        continue
    try:
        source = path.read_bytes()
        source.decode()
        module = ast.parse(source)
    except (SyntaxError, ValueError):
        continue
    print(path)
    outline(module, 0)
    print(end="\0")
"#;

#[test]
#[ignore = "needs python3, of version 3.12 or a little older, with its library"]
fn outlines_agree_with_the_ast_module_on_its_library() {
    let oracle = pipe(Command::new("python3").args(["-X", "utf8", "-"]), ORACLE.as_bytes());
    assert_eq!(oracle.status, 0, "{}", oracle.err);

    let files: Vec<_> = oracle.out.split_terminator('\0').map(|file| file.split_once('\n').unwrap()).collect();
    for (path, expected) in &files {
        let ours = run("python", &["--outline", path], "");
        assert_eq!((ours.status, &*ours.out), (0, *expected), "{path}\n{}", ours.err);
    }
    println!("{} files agree, with {} definitions", files.len(), oracle.out.lines().count() - files.len());
    assert!(files.len() > 500);
}
