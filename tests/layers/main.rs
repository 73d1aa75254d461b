//! Imports run one way. docs/architecture.md draws the layers.
//!
//! The files of one folder may use each other, and what the folder's own file declares. But nothing in a folder may use a module
//! beside that folder which leads back to it.

mod modules;

use modules::{Crate, Route};
use std::collections::{BTreeMap, VecDeque};
use std::path::Path;

/// The modules of core, from the bottom up.
const LAYERS: [&str; 14] = [
    "text", "symbol", "limits", "vector", "lexicon", "matchers", "error", "scanner", "parser", "grammar", "explain",
    "engine", "jobs", "api",
];

fn read(folder: &str) -> Crate {
    Crate::in_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join("src"))
}

/// For each module, the modules beside it that something in it uses, each with an example of that.
type Graph = BTreeMap<Route, BTreeMap<Route, String>>;

fn among_siblings(source: &Crate) -> Graph {
    let mut graph = Graph::new();
    for (user, used) in source.uses() {
        if let Some(depth) = user.iter().zip(&used).position(|(a, b)| a != b) {
            let example = format!("{} uses {}", user.join("::"), used.join("::"));
            graph.entry(user[..=depth].to_vec()).or_default().entry(used[..=depth].to_vec()).or_insert(example);
        }
    }
    graph
}

/// A shortest cycle through each folder that is on one.
fn cycles(source: &Crate) -> Vec<String> {
    let graph = among_siblings(source);
    let folders = graph.keys().filter(|route| source.modules[*route].is_folder);
    folders.filter_map(|folder| cycle_through(folder, &graph)).collect()
}

fn cycle_through(start: &Route, graph: &Graph) -> Option<String> {
    let mut seen = Vec::new();
    let mut queue = VecDeque::from([(start, Vec::new())]);
    while let Some((module, way)) = queue.pop_front() {
        for (next, example) in graph.get(module).into_iter().flatten() {
            let way = [&way[..], &[&**example]].concat();
            if next == start {
                return Some(way.join(", "));
            } else if !seen.contains(&next) {
                seen.push(next);
                queue.push_back((next, way));
            }
        }
    }
    None
}

#[test]
fn no_module_uses_one_that_uses_it_across_a_folder() {
    let mut found = Vec::new();
    for folder in ["macros/expand", "macros/automata", "core/formats", "core"] {
        let source = read(folder);
        assert!(source.uses().len() >= source.modules.len(), "too few uses were seen in {folder}");
        found.extend(cycles(&source).iter().map(|cycle| format!("in {folder}, {cycle}")));
    }
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn no_module_of_the_run_time_uses_a_layer_above_its_own() {
    let rank = |route: &Route| {
        let rank = LAYERS.iter().position(|layer| *layer == route[0]);
        rank.unwrap_or_else(|| panic!("`{}` is in no layer", route[0]))
    };
    let mut uses = read("core").uses();
    uses.retain(|(user, used)| !user.is_empty() && !used.is_empty() && rank(used) > rank(user));
    assert!(uses.is_empty(), "{uses:#?}");
}

/// The cycles of a crate in which the file `b` uses the folder `a`, and `a::inner` has `code`.
fn cycles_with(code: &str) -> Vec<String> {
    cycles(&Crate::new(&|route| {
        let source = match &*route.join("::") {
            "" => "mod a; mod b; mod c; pub use b::Named as Renamed; pub use c::*;",
            "a" => "mod inner; mod peer; pub struct Shared;",
            "a::inner" => code,
            "a::peer" => "use super::inner::Thing; pub struct Peer;",
            "b" => "use crate::a::Shared; pub struct Named; pub fn run() {}",
            _ => "pub struct Globbed(crate::b::Named);",
        };
        source.to_owned()
    }))
}

#[test]
fn each_way_to_name_a_module_is_seen() {
    let ways = [
        "use crate::b;",
        "use crate::{a::Shared, b::{self, Named}};",
        "use crate::b::*;",
        "fn f() { super::super::b::run() }",
        "use crate::Renamed;",
    ];
    for code in ways {
        assert_eq!(cycles_with(code), ["a::inner uses b, b uses a"], "{code}");
    }
    assert_eq!(cycles_with("type T = Vec<crate::Globbed>;"), ["a::inner uses c, c uses b, b uses a"]);
}

#[test]
fn comments_and_the_files_of_one_folder_make_no_cycle() {
    assert!(cycles_with("/// [crate::b]\nuse super::{Shared, peer::Peer}; // crate::b").is_empty());
}
