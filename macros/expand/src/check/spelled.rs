//! Finds the named tokens that literals stand for: `"+"` in a rule is `Plus`, given `token Plus <- "+";`.

use super::{Checked, Meaning, Members, TokenIndex};
use crate::diagnostic::Problems;
use crate::syntax::{Expr, ExprKind, Subject, TokenItem};
use bistack_automata::util::CollectVec;

/// Each literal or `nocase!` that is the whole pattern of just one token which is scanned in a mode of the literal.
pub fn spelled_tokens(checked: &Checked) -> Vec<(Members, TokenIndex)> {
    let items = &checked.source.items.tokens;
    let mut found = Vec::new();
    for (index, item) in items.iter().enumerate() {
        let token = TokenIndex::new(index);
        let Some(literal) = item.pattern.as_ref().and_then(|pattern| literal(checked, pattern)) else { continue };
        if item.guard.is_some() || item.read_on.is_some() || !lists(checked, item, token) {
            continue;
        }

        let lists_literal = |item: &&TokenItem| matches!(&item.subject, Subject::Literal(listed) if self::literal(checked, listed).as_ref() == Some(&literal));
        let mut modes = items.iter().filter(lists_literal).map(|item| item.mode).collect_vec();
        if modes.is_empty() {
            modes.push(0);
        }
        if items.iter().any(|item| modes.contains(&item.mode) && lists(checked, item, token)) {
            found.push((literal, token));
        }
    }
    let is_only_one = |(literal, _): &&(Members, _)| found.iter().filter(|other| other.0 == *literal).count() == 1;
    found.iter().filter(is_only_one).cloned().collect_vec()
}

/// Whether `literal` stands anywhere in `expr`.
pub(super) fn has_literal(checked: &Checked, expr: &Expr, literal: &Members) -> bool {
    let mut is_there = self::literal(checked, expr).as_ref() == Some(literal);
    expr.for_each_child(&mut |child| is_there = is_there || has_literal(checked, child, literal));
    is_there
}

/// Whether `item` defines `token`, or lists it in a mode.
fn lists(checked: &Checked, item: &TokenItem, token: TokenIndex) -> bool {
    matches!(&item.subject, Subject::Named(name) if checked.scope.meaning(&name.text) == Some(Meaning::Token(token)))
}

fn literal(checked: &Checked, expr: &Expr) -> Option<Members> {
    match &expr.kind {
        ExprKind::Literal { units, .. } => Some(Members::literal(units)),
        ExprKind::Nocase(_) => checked.lexical.evaluator(&checked.scope, &mut Problems::default()).members(expr),
        ExprKind::Group(branches) if branches.len() == 1 && branches[0].is_one_part() => {
            literal(checked, &branches[0].parts[0])
        }
        _ => None,
    }
}
