//! Where a page goes.

use bistack_automata::util::CollectVec;
use proc_macro2::Span;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// Begins the last line of a page, which tells whose it is.
const OWNER: &str = "<!-- grammar ";

/// The folder that pages are asked for in, if any. Only a build asks.
pub fn folder() -> Option<PathBuf> {
    if !proc_macro::is_available() {
        return None;
    }
    let folder = PathBuf::from(std::env::var_os(super::VARIABLE).filter(|folder| !folder.is_empty())?);
    (folder.is_absolute() || !is_outside_workspace()).then_some(folder)
}

/// Cargo compiles a crate of the workspace from the workspace's root, by a relative path. It compiles any other from
/// inside its own source, by an absolute path, and a relative folder would then land there.
fn is_outside_workspace() -> bool {
    let Some(package) = std::env::var_os("CARGO_MANIFEST_DIR") else { return false };
    let is_crate_root = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "rs");
    std::env::args_os().map(PathBuf::from).filter(is_crate_root).any(|root| root.starts_with(&package))
}

/// Writes the page of the grammar `name`. If another grammar has the file, this one gets a number after its name.
pub fn save(folder: &Path, name: &str, span: Span, page: &str) -> io::Result<()> {
    let source = span.unwrap().local_file();
    let file_stem = source.as_ref().and_then(|path| Some(path.file_stem()?.to_str()?.to_owned()));
    let mut parts = std::env::var("CARGO_CRATE_NAME").into_iter().chain(file_stem).collect_vec();
    parts.push(name.to_owned());
    parts.dedup();
    let stem = parts.join("-");

    let home = hash((std::env::var_os("CARGO_MANIFEST_DIR"), &source, &stem));
    let line = span.unwrap().line();
    let owner = format!("{OWNER}{home:x} {} -->\n", rank(home, hash((line, page))));

    let is_taken = |path: &Path| {
        std::fs::read_to_string(path).is_ok_and(|other| other.contains(OWNER) && !other.ends_with(&owner))
    };
    let mut path = folder.join(format!("{stem}.html"));
    let mut number = 1;
    while is_taken(&path) {
        number += 1;
        path = folder.join(format!("{stem}-{number}.html"));
    }
    std::fs::create_dir_all(folder)?;
    std::fs::write(path, format!("{page}{owner}"))
}

/// How many other grammars of this name and source file the compiler has met before this one.
///
/// Unlike a line number this outlasts an edit, so that the next build overwrites the same page.
fn rank(home: u64, grammar: u64) -> usize {
    static MET: Mutex<Vec<(u64, u64)>> = Mutex::new(Vec::new());

    let mut met = MET.lock().unwrap_or_else(PoisonError::into_inner);
    if !met.contains(&(home, grammar)) {
        met.push((home, grammar));
    }
    met.iter().filter(|other| other.0 == home).take_while(|other| other.1 != grammar).count()
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
