//! Yoshimura's method: from an ALL(k) grammar to a program of extended Floyd productions.

mod lookahead;
mod network;
mod optimise;
mod program;

pub use network::Network;
pub use optimise::{PASSES, Pass};
pub use program::{Op, Program, Statement};

use crate::grammar::Grammar;
use crate::{RuleId, SymbolId};

/// Why a grammar has no top-down program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// Each of these alternatives can begin with the head of the next, and the last with that of the first.
    LeftRecursion(Vec<RuleId>),
    /// Two ways begin with the same `k` tokens.
    Undecided {
        /// The alternatives that they are in. `None` is to leave the left-recursive rule that the other goes on with.
        ways: [Option<RuleId>; 2],
        /// The tokens.
        shared: Vec<SymbolId>,
    },
    /// The choices in this alternative have too many lookahead strings.
    TooLarge(RuleId),
}

/// The program of procedures P1 to P4, for a context-free grammar and at most `k` tokens of lookahead.
///
/// A reduction is in it only if its rule `has_routine`.
pub fn generate(
    grammar: &Grammar,
    k: usize,
    has_routine: &dyn Fn(RuleId) -> bool,
) -> Result<(Network, Program), Refusal> {
    let network = Network::new(grammar, has_routine)?;
    let program = Program::new(grammar, &network, k)?;
    Ok((network, program))
}
