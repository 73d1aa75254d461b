//! The context rules that a parser cannot follow through a fork.
//!
//! Readings share their stacks, so a reduction must know where its contexts end without reading all of one handle.

use crate::RuleId;
use crate::grammar::{Grammar, Head};
use crate::net::{ItemId, Net, Role};
use crate::pilot::Pilot;
use crate::util::{Arrange, CollectVec};

/// Why a context rule cannot be in a grammar that forks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unforkable {
    /// A context can have several lengths.
    VaryingLength,
    /// The machine cannot tell the left context from a repetition in the body.
    RepeatedLeft,
}

impl Pilot {
    /// The rules that keep this pilot from being encoded, if it has forks.
    pub fn unforkable_contexts(&self, grammar: &Grammar) -> Vec<(RuleId, Unforkable)> {
        let mut found = Vec::new();
        for machine in &self.net.machines {
            let Role::Long(rule) = machine.role else { continue };
            let Head::Context { left, right, .. } = &grammar.rule(rule).head else { continue };
            match left.fixed_length().zip(right.fixed_length()) {
                None => found.push((rule, Unforkable::VaryingLength)),
                Some((left, _)) if has_fixed_depths(&self.net, machine.initial, left) => {}
                Some(_) => found.push((rule, Unforkable::RepeatedLeft)),
            }
        }
        found
    }
}

/// Whether each item that is at most `length` symbols from `initial` is at only one distance from it.
fn has_fixed_depths(net: &Net, initial: ItemId, length: usize) -> bool {
    let mut items = vec![initial];
    for _ in 0..length {
        items = items.iter().flat_map(|&item| &net[item].arcs).map(|&(_, next)| next).collect_vec();
        items.arrange();
        items.dedup();
        if items.iter().any(|&item| net[item].depth.is_none()) {
            return false;
        }
    }
    true
}
