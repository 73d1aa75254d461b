//! The real files that are damaged.

use std::path::{Path, PathBuf};
use std::process::Command;

/// How many files of a language are used, and their sizes.
const MOST: usize = 40;
const BYTES: std::ops::Range<usize> = 500..40_000;

/// The paths `depth` folders below `folder` that end with `ending`, in order.
fn below(folder: &Path, depth: usize, ending: &str) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    match depth {
        0 => paths.into_iter().filter(|path| path.to_string_lossy().ends_with(ending)).collect(),
        _ => paths.iter().flat_map(|inner| below(inner, depth - 1, ending)).collect(),
    }
}

fn output(command: &mut Command) -> Option<String> {
    String::from_utf8(command.output().ok().filter(|output| output.status.success())?.stdout).ok()
}

fn some(texts: impl Iterator<Item = String>) -> Vec<String> {
    texts.filter(|text| BYTES.contains(&text.len())).take(MOST).collect()
}

fn read(paths: &[PathBuf]) -> Vec<String> {
    some(paths.iter().filter_map(|path| std::fs::read_to_string(path).ok()))
}

/// The tables and schemas of Debian's iso-codes.
pub fn json() -> Vec<String> {
    read(&below(Path::new("/usr/share/iso-codes/json"), 0, ".json"))
}

/// Penlight and LuaRocks.
pub fn lua() -> Vec<String> {
    read(&below(Path::new("/usr/share/lua/5.1"), 1, ".lua"))
}

/// The library of `python3`.
pub fn python() -> Vec<String> {
    let folder = output(Command::new("python3").args(["-c", "import sysconfig; print(sysconfig.get_path('stdlib'))"]));
    read(&below(Path::new(folder.unwrap_or_default().trim()), 0, ".py"))
}

/// The example programs of Debian's libraries, after the preprocessor.
pub fn c11() -> Vec<String> {
    let away =
        ["__attribute__(x)=", "__asm__(x)=", "__extension__=", "__restrict=", "__inline=", "__builtin_va_list=int"];
    let preprocess = |path: &PathBuf| {
        output(Command::new("gcc").args(["-E", "-P", "-std=c11"]).args(away.map(|name| format!("-D{name}"))).arg(path))
    };
    some(below(Path::new("/usr/share/doc"), 2, ".c").iter().filter_map(preprocess))
}

/// The manifests of the crates that Cargo has unpacked, as their authors wrote them.
pub fn toml() -> Vec<String> {
    let in_home = || Some(Path::new(&std::env::var_os("HOME")?).join(".cargo"));
    let cargo = std::env::var_os("CARGO_HOME").map(PathBuf::from).or_else(in_home).unwrap_or_default();
    read(&below(&cargo.join("registry/src"), 2, "Cargo.toml.orig"))
}
