//! The manual: this page is the README, and each module is a page of `docs/`.
//!
//! Paths in it are those of a checkout. The examples are also in the
#![doc = concat!("[source of this package](https://docs.rs/crate/bistack/", env!("CARGO_PKG_VERSION"), "/source/).")]
//!
#![doc = crate::manual::page!("README.md")]

/// Declares a module for each page.
macro_rules! pages {
    ($($name:ident = $path:literal,)*) => { $(#[doc = crate::manual::page!($path)] pub mod $name {})* };
}

pages! {
    tutorial = "docs/tutorial.md",
    language = "docs/language.md",
    porting = "docs/porting.md",
    programs = "docs/programs.md",
    tables = "docs/tables.md",
    conflicts = "docs/conflicts.md",
    forks = "docs/forks.md",
    lookaheads = "docs/lookaheads.md",
    errors = "docs/errors.md",
    trees = "docs/trees.md",
    contexts = "docs/contexts.md",
    top_down = "docs/top-down.md",
    scanning = "docs/scanning.md",
    searching = "docs/searching.md",
    patterns = "docs/patterns.md",
    sentences = "docs/sentences.md",
    limits = "docs/limits.md",
    performance = "docs/performance.md",
    architecture = "docs/architecture.md",
    contributing = "docs/contributing.md",
    changelog = "CHANGELOG.md",
}

/// The tests take a page as it is, so that a failure names its file and line.
#[cfg(doctest)]
macro_rules! page {
    ($path:literal) => {
        include_str!(concat!("../", $path))
    };
}

#[cfg(all(not(doctest), feature = "manual"))]
use bistack_macros::manual_page as page;

#[cfg(all(not(doctest), not(feature = "manual")))]
macro_rules! page {
    ($path:literal) => {
        concat!(
            "[Read this page on docs.rs](https://docs.rs/bistack/",
            env!("CARGO_PKG_VERSION"),
            "/bistack/manual/), or have it here with `cargo doc --features bistack/manual`."
        )
    };
}

#[cfg(any(doctest, not(feature = "manual")))]
use page;
