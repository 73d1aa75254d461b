//! Races between bistack and other Rust parsers.
//!
//! A *race* is one job, such as building a JSON tree. It has a *heat* for each input, and each *entry* runs in every
//! heat. To add an entry, extend the race's `ENTRIES`. To add a race, give it a module and a line in [`RACES`].

pub mod arith;
mod builds;
pub mod c;
mod calls;
pub mod checks;
pub mod contextual;
pub mod forks;
pub mod heat;
pub mod input;
pub mod json;
pub mod lex;
pub mod lua;
pub mod python;
pub mod recover;
mod repairs;
mod rng;
pub mod scannerless;
pub mod search;
pub mod sentences;
pub mod stream;
pub mod toml;
pub mod trees;

use heat::Heat;
use input::Input;
use std::path::Path;

/// One job that several parsers do.
pub struct Race {
    /// Its name on the command line.
    pub name: &'static str,
    /// The entry that the others are measured against.
    pub reference: &'static str,
    /// Its inputs, from the data folder if there is one that it has use for.
    pub inputs: fn(Option<&Path>) -> Result<Vec<Input>, String>,
    /// Its entries on one input and variant, or why they cannot be compared on it.
    pub heat: fn(&str, usize) -> Result<Heat<'_>, String>,
}

/// Every race.
pub const RACES: &[Race] = &[
    json::RACE,
    arith::RACE,
    arith::CONTEXTS,
    lex::RACE,
    lua::RACE,
    c::RACE,
    python::RACE,
    toml::RACE,
    scannerless::RFC_8259,
    scannerless::TAGS,
    scannerless::TEMPLATE,
    stream::RACE,
    forks::RACE,
    contextual::RACE,
    trees::RACE,
    recover::RACE,
    sentences::RACE,
    search::RACE,
    search::ALGORITHMS,
];
