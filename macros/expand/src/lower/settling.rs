//! Gives each production what `#[fork]`, `#[prefer]` and `#[operators]` say of it.

use super::Settling;
use crate::check::{Checked, Marks, OperatorOrder, RuleDefinition};
use bistack_automata::grammar::{Associativity, Fork, Precedence};
use bistack_formats::table::Order;

impl Settling {
    /// For the alternative of `rule` with this `index`, before its inline rules are written out.
    pub(super) fn of_alternative(checked: &Checked, rule: &RuleDefinition, index: usize) -> Self {
        // The rule's order goes before the struct's, and the struct's before a plain `#[fork]`.
        let [of_rule, of_struct] = [&rule.marks, &checked.options.marks].map(|marks| marks.fork.map(|fork| fork.value));
        let fork = if Fork::order(of_rule) == Order::None { of_struct.or(of_rule) } else { of_rule };
        let prefer = rule.marks.prefer.map(|prefer| prefer.value);
        Settling {
            fork,
            prefer,
            operator: level(rule, index),
            commits: checked.commits(&rule.marks),
            takes_first_way: false,
        }
    }

    /// Whether it matters to the parse which alternative matched, even among those that do the same.
    pub fn tells_alternatives_apart(self) -> bool {
        self.prefer.is_some() || self.operator.is_some()
    }

    /// How its readings are ranked.
    pub fn order(self) -> Order {
        Fork::order(self.fork)
    }

    /// Takes in the attributes of an inline rule. The outermost `prefer` counts, and so does the outermost order.
    pub(super) fn add(&mut self, marks: &Marks) {
        if let Some(fork) = marks.fork
            && self.order() == Order::None
        {
            self.fork = Some(fork.value);
        }
        self.commits |= marks.commits;
        self.prefer = self.prefer.or(marks.prefer.map(|prefer| prefer.value));
    }
}

fn level(rule: &RuleDefinition, index: usize) -> Option<Precedence> {
    let order = rule.marks.operators?.value;
    let marks = |index: usize| Marks::of_operator(&rule.bodies[index].alternative.attributes);
    let first_of_level = (0..=index).rfind(|&index| marks(index).same_level.is_none()).unwrap_or(0);
    let level = match order {
        OperatorOrder::LoosestFirst => first_of_level,
        OperatorOrder::TightestFirst => rule.bodies.len() - 1 - first_of_level,
    };
    let associativity = marks(first_of_level).grouping.map_or(Associativity::Left, |grouping| grouping.value);
    Some(Precedence { level: u16::try_from(level).unwrap_or(u16::MAX), associativity })
}
