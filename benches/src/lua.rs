//! The `lua` example's tree, against the compiler of Lua 5.4.
//!
//! The time of `luac5.4 -p` includes freeing what it made, so ours includes dropping the tree.

#[path = "../../examples/lua/grammar.rs"]
pub(crate) mod grammar;
#[path = "../../examples/lua/literals.rs"]
mod literals;
#[path = "../../examples/lua/tree.rs"]
mod tree;

use crate::Race;
use crate::heat::Heat;
use crate::input::Input;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

/// The race. It is left out on a machine with no `luac5.4` or no Lua libraries.
pub const RACE: Race = Race { name: "lua", reference: "luac", inputs, heat };

const LIBRARIES: &str = "/usr/share/lua/5.1";
/// So many that starting the compiler takes about a hundredth of its time.
const BYTES: usize = 4_000_000;

fn inputs(_folder: Option<&Path>) -> Result<Vec<Input>, String> {
    let packages = std::fs::read_dir(LIBRARIES).into_iter().flatten().flatten();
    let files = packages.filter_map(|package| Input::files(&package.path(), "lua").ok()).flatten();
    let text: String = files
        .filter(|file| !file.text.starts_with('#'))
        .map(|file| format!("_ = function(...)\n{}\nend\n", file.text))
        .collect();
    if text.is_empty() || !compiles("") {
        eprintln!("warning: the lua race needs luac5.4, and libraries such as Penlight in {LIBRARIES}");
        return Ok(Vec::new());
    }
    Ok(vec![Input {
        name: format!("the libraries in {LIBRARIES}"),
        text: text.repeat(BYTES.div_ceil(text.len())),
        variant: 0,
    }])
}

fn compiles(text: &str) -> bool {
    let Ok(mut compiler) = Command::new("luac5.4").args(["-p", "-"]).stdin(Stdio::piped()).spawn() else {
        return false;
    };
    let is_written = compiler.stdin.take().is_some_and(|mut input| input.write_all(text.as_bytes()).is_ok());
    compiler.wait().is_ok_and(|status| status.success()) && is_written
}

fn heat(text: &str, _variant: usize) -> Result<Heat<'_>, String> {
    let mut heat = Heat::new(text.len());
    let parses = move || std::hint::black_box(grammar::Lua::block().parse(text.as_bytes())).is_ok();
    heat.enter("bistack", parses, |&is_accepted| is_accepted)?;
    heat.enter("luac", move || compiles(text), |&is_accepted| is_accepted)?;
    Ok(heat)
}
