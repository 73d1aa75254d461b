//! A module of the run time uses only its own layer and those below it. docs/architecture.md draws them.

use std::fs;
use std::path::{Path, PathBuf};

/// From the bottom up.
const LAYERS: [&str; 14] = [
    "text", "symbol", "limits", "vector", "lexicon", "matchers", "error", "scanner", "parser", "grammar", "explain",
    "engine", "jobs", "api",
];

fn rank(layer: &str) -> Option<usize> {
    LAYERS.iter().position(|&known| known == layer)
}

/// The top-level modules that `source` names, where it lies `depth` modules below the root.
fn named_modules(source: &str, depth: usize) -> Vec<String> {
    let code: String = source.lines().map(|line| line.split("//").next().unwrap_or_default()).collect();
    let by_super = "super::".repeat(depth);
    let paths = ["crate::", "bistack_core::", &by_super].into_iter().flat_map(|root| code.split(root).skip(1));
    let mut modules = Vec::new();
    for path in paths {
        // A list in braces may name several, and none of them may be above.
        let names = if path.starts_with('{') { path.split(';').next().unwrap_or_default() } else { path };
        let words = names.split(|character: char| !character.is_alphanumeric() && character != '_');
        modules.extend(words.take(if path.starts_with('{') { usize::MAX } else { 1 }).map(String::from));
    }
    modules.retain(|module| rank(module).is_some());
    modules
}

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

#[test]
fn no_module_uses_a_layer_above_its_own() {
    check_crate("core");
}

fn check_crate(folder: &str) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join("src");
    let mut offences = Vec::new();
    let mut uses = 0;
    for path in sources(&root).into_iter().filter(|path| *path != root.join("lib.rs")) {
        let within = path.strip_prefix(&root).unwrap();
        let layer = within.iter().next().unwrap().to_str().unwrap().trim_end_matches(".rs");
        assert!(rank(layer).is_some(), "{} is in no layer", within.display());

        let depth = within.iter().count() - usize::from(within.ends_with("mod.rs"));
        let modules = named_modules(&fs::read_to_string(&path).unwrap(), depth);
        uses += modules.len();
        let above = modules.iter().filter(|module| rank(module) > rank(layer));
        offences.extend(above.map(|module| format!("{} uses {module}", within.display())));
    }
    assert!(offences.is_empty(), "{offences:#?}");
    assert!(uses > 50, "only {uses} uses were seen");
}

#[test]
fn each_way_to_name_a_layer_is_seen() {
    assert_eq!(named_modules("use crate::jobs::tree; // crate::api", 2), ["jobs"]);
    assert_eq!(named_modules("fn f() { super::super::api::g(); super::parser::h() }", 2), ["api"]);
    assert_eq!(named_modules("use crate::{text::Input, parser::Top};", 1), ["text", "parser"]);
    assert_eq!(named_modules("use bistack_core::parser::Top;", 1), ["parser"]);
}
