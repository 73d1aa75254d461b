//! The language of `grammar!`, through the macro.

mod asking_hooks;
mod classes;
mod contexts;
mod conventions;
mod errors;
mod files;
mod first_values;
mod fork_lists;
mod fork_paths;
mod forks;
mod generics;
mod inner_actions;
mod inspect;
mod limits;
mod lookaheads;
mod methods;
mod operators;
mod ordered;
mod parameters;
mod positions;
mod prefixes;
mod recovery;
mod replays;
mod rewriting;
mod scannerless;
mod sentences;
mod shared_rules;
#[path = "../support/mod.rs"]
mod support;
mod top_down;
mod trees;
mod user_code;
mod values;
mod views;

/// The message of the error that `result` must be.
#[track_caller]
fn message<T: std::fmt::Debug, E: std::fmt::Display>(result: Result<T, bistack::Error<E>>) -> String {
    match result {
        Ok(value) => panic!("accepted as {value:?}"),
        Err(error) => error.to_string(),
    }
}
