//! What a trace tells of forks: where each opened, which reading won, and why.

use crate::error::excerpt;
use crate::explain::forks::readings;
use crate::grammar::Tables;
use crate::parser::fork::{Closing, Move, Verdict};
use crate::symbol::Symbol;
use crate::text::Source;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use bistack_formats::ids::{StateId, SymbolId};
use bistack_formats::table::{Action, Forks, Order};

/// One fork.
#[derive(Clone, Debug)]
pub(super) struct ForkNote {
    /// How many steps came before it.
    pub steps: usize,
    state: StateId,
    next: Symbol,
    /// The first move of the winner and the last token that was read, once it has closed.
    outcome: Option<(Move, Symbol)>,
    verdicts: Vec<Verdict>,
    is_predicted: bool,
}

impl ForkNote {
    pub fn open(steps: usize, state: StateId, next: Symbol) -> Self {
        ForkNote { steps, state, next, outcome: None, verdicts: Vec::new(), is_predicted: false }
    }

    pub fn close(&mut self, closing: &Closing) {
        self.outcome = closing.first_move.zip(closing.last);
        self.verdicts = closing.verdicts.to_vec();
        self.is_predicted = closing.is_predicted;
    }

    pub fn lines(&self, tables: &Tables, text: &[u8]) -> Vec<String> {
        let quoted = |symbol: Symbol| match symbol.id {
            SymbolId::EOI => "the end".into(),
            _ if symbol.start == symbol.end => tables.vocabulary.name(symbol.id).into(),
            _ => format!("`{}`", excerpt(&text[symbol.span()])),
        };
        let describe = |action| match action {
            Action::Reduce(reduction) => {
                format!("reduce by `{}`", tables.vocabulary.rule(tables.table.reduction(reduction).rule))
            }
            Action::Accept => "accept".into(),
            _ => "shift".into(),
        };

        let actions: Vec<_> = tables.table.forks().actions(self.state, self.next.id).map(describe).collect();
        let mut lines = alloc::vec![format!("fork at {}: {}", quoted(self.next), actions.join(", or "))];

        let Some((first_move, last)) = self.outcome else { return lines };
        let winner = describe(match first_move {
            Move::Reduce { reduction, .. } => Action::Reduce(reduction),
            Move::Accept => Action::Accept,
            Move::Shift(_) | Move::Fold => Action::Shift(0),
        });
        let why =
            if self.verdicts.is_empty() && !self.is_predicted { "the only reading left" } else { "the first reading" };
        lines.push(format!("  {winner} wins, as {why} after {}", quoted(last)));

        for verdict in &self.verdicts {
            let [winner, loser] = readings(tables, &Source::whole(text), verdict);
            lines.push(format!("  {winner} comes before {loser}: {}", reason(&tables.table.forks(), verdict)));
        }
        lines
    }
}

/// Why the winner comes before the loser.
fn reason(forks: &Forks, Verdict { winner, loser, .. }: &Verdict) -> &'static str {
    let difference = winner.parts.iter().zip(&loser.parts).find(|(one, other)| one != other);
    let [winning, losing] = [winner, loser].map(|reading| forks.operator(reading.rule).map(|operator| operator.level));
    if forks.order(winner.rule) == Order::Choices {
        "it makes the earlier choice where they first differ"
    } else if winning.zip(losing).is_some_and(|(winning, losing)| winning < losing) {
        "its operator is the looser"
    } else if winner.rule != loser.rule {
        "its alternative is the earlier"
    } else if difference.is_some_and(|(winner, loser)| winner.end > loser.end) {
        "it is the longer where they first differ"
    } else {
        "it has the longer group or the earlier branch where they first differ"
    }
}
