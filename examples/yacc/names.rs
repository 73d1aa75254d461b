//! Rust identifiers for yacc's names, and texts for its tokens.

use std::collections::HashSet;

/// Hands out each string only once.
#[derive(Debug, Default)]
pub struct Unique(HashSet<String>);

impl Unique {
    /// For identifiers. Rust's keywords are names in a grammar too, but for these, which cannot name a function either.
    pub fn identifiers() -> Self {
        Unique(["_", "self", "Self", "super", "crate", "pub", "ANY", "EOI", "ERROR"].map(String::from).into())
    }

    /// `wanted`, if that is free.
    pub fn try_claim(&mut self, wanted: &str) -> Option<String> {
        (!wanted.is_empty() && self.0.insert(wanted.to_owned())).then(|| wanted.to_owned())
    }

    /// `wanted`, with as many underscores after it as make it free.
    pub fn claim(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while !self.0.insert(name.clone()) {
            name.push('_');
        }
        name
    }
}
