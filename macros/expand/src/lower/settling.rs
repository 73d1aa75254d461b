//! Gives each production what `#[fork]`, `#[prefer]` and `#[operators]` say of it.

use super::Settling;
use crate::check::{Checked, Marks, OperatorOrder, RuleDefinition};
use crate::diagnostic::Problems;
use bistack_automata::grammar::{Associativity, Fork, Precedence};

impl Settling {
    /// For the alternative of `rule` with this `index`, before its inline rules are written out.
    pub(super) fn of_alternative(checked: &Checked, rule: &RuleDefinition, index: usize) -> Self {
        let fork = checked.options.marks.fork.map(|fork| fork.value);
        let mut settling = Settling { fork, prefer: None, operator: level(rule, index) };
        settling.add(&rule.marks);
        settling
    }

    /// Whether it matters to the parse which alternative matched, even among those that do the same.
    pub fn tells_alternatives_apart(self) -> bool {
        self.prefer.is_some() || self.operator.is_some()
    }

    /// Takes in the attributes of a rule. The outermost `prefer` counts, and `first` counts wherever it stands.
    pub(super) fn add(&mut self, marks: &Marks) {
        if let Some(fork) = marks.fork.filter(|_| self.fork != Some(Fork::First)) {
            self.fork = Some(fork.value);
        }
        self.prefer = self.prefer.or(marks.prefer.map(|prefer| prefer.value));
    }
}

fn level(rule: &RuleDefinition, index: usize) -> Option<Precedence> {
    let level = match rule.marks.operators?.value {
        OperatorOrder::LoosestFirst => index,
        OperatorOrder::TightestFirst => rule.bodies.len() - 1 - index,
    };
    // Mistakes in these attributes are reported with those of `#[prec]`.
    let marks =
        Marks::new(&rule.bodies[index].alternative.attributes, &["right", "nonassoc"], &mut Problems::default());
    let associativity = marks.grouping.map_or(Associativity::Left, |grouping| grouping.value);
    Some(Precedence { level: u16::try_from(level).unwrap_or(u16::MAX), associativity })
}
