//! The precedence table, and `#[prec(..)]`.

use crate::check::{Checked, Marks, Member, Members};
use crate::diagnostic::{Problem, Problems};
use crate::syntax::{Alternative, Expr, ExprParser};
use bistack_automata::grammar::Precedence;
use bistack_automata::util::CollectVec;

/// One member of a line.
pub(super) struct Ranked<'s> {
    pub precedence: Precedence,
    pub expr: &'s Expr,
    /// `None` for a tag.
    pub members: Option<Members>,
    is_named_by_a_rule: bool,
}

pub(super) struct Levels<'s>(pub Vec<Ranked<'s>>);

impl<'s> Levels<'s> {
    pub fn new(checked: &'s Checked<'s>, problems: &mut Problems) -> Self {
        let mut all: Vec<Ranked> = Vec::new();
        for (line, level) in checked.source.items.levels.iter().zip(0..=u16::MAX) {
            Marks::new(&line.attributes, &[], problems);
            for expr in &line.members {
                let Some(members) = members(expr, checked, problems) else { continue };
                if members.iter().flat_map(|members| &members.others).any(|member| matches!(member, Member::Rule(_))) {
                    let problem =
                        Problem::new(expr.place, format!("`{expr}` is or holds a rule, which has no precedence"));
                    problems.error(problem.help("list its tokens here, and mark the rule `#[inline]`"));
                } else if let Some(first) =
                    all.iter().find(|own| own.precedence.level != level && own.is(expr, &members))
                {
                    let problem = Problem::new(expr.place, format!("`{expr}` is on two levels of precedence"));
                    problems.error(problem.related(first.expr.place, "the other level has it here"));
                } else {
                    let precedence = Precedence { level, associativity: line.associativity };
                    all.push(Ranked { precedence, expr, members, is_named_by_a_rule: false });
                }
            }
        }
        Levels(all)
    }

    /// What `#[prec(..)]` gives `branch`, which may say how it groups if it `is_operator`.
    pub fn of_branch(
        &mut self,
        branch: &Alternative,
        is_operator: bool,
        checked: &Checked,
        problems: &mut Problems,
    ) -> Option<Precedence> {
        if branch.attributes.is_empty() {
            return None;
        }
        let known: &[&str] = if is_operator { &["prec", "right", "nonassoc", "same_level"] } else { &["prec"] };
        Marks::new(&branch.attributes, known, problems);
        let attribute = branch.attributes.iter().rfind(|attribute| attribute.name.text == "prec")?;
        let expr = problems.take(attribute.read(|tag| ExprParser::new(checked.source.bytes, "prec").primary(tag)))?;
        let members = members(&expr, checked, problems)?;
        if let Some(ranked) = self.0.iter_mut().find(|ranked| ranked.is(&expr, &members)) {
            ranked.is_named_by_a_rule = true;
            return Some(ranked.precedence);
        }
        let name = expr.to_string();
        if !checked.source.items.unread.contains(&name) {
            let known = self.0.iter().map(|ranked| ranked.expr.to_string()).collect_vec();
            let problem = Problem::new(expr.place, format!("`{name}` is on no level of `precedence {{ .. }}`"));
            problems.error(problem.nearest(&name, known.iter().map(String::as_str)));
        }
        None
    }

    /// Warns of each tag that no alternative has, where its line has other members: it is likely a misspelt token.
    pub fn warn_of_idle_tags(&self, checked: &Checked, problems: &mut Problems) {
        for ranked in self.0.iter().filter(|ranked| ranked.members.is_none() && !ranked.is_named_by_a_rule) {
            let line = &checked.source.items.levels[usize::from(ranked.precedence.level)];
            if line.members.len() > 1 && !line.allows_unused() && !checked.options.marks.allows_unused {
                let name = ranked.expr.to_string();
                let problem =
                    Problem::new(ranked.expr.place, format!("`{name}` is no token, and no `#[prec]` names it"));
                problems.warn(problem.nearest(&name, checked.scope.names()));
            }
        }
    }
}

impl crate::syntax::Level {
    pub fn allows_unused(&self) -> bool {
        Marks::new(&self.attributes, &[], &mut Problems::default()).allows_unused
    }
}

impl Ranked<'_> {
    fn is(&self, expr: &Expr, members: &Option<Members>) -> bool {
        match (&self.members, members) {
            (Some(own), Some(other)) => own.overlaps(other),
            _ => self.expr.as_name().zip(expr.as_name()).is_some_and(|(own, other)| own.text == other.text),
        }
    }
}

/// The members of `expr`, or `Some(None)` if it is a tag.
fn members(expr: &Expr, checked: &Checked, problems: &mut Problems) -> Option<Option<Members>> {
    if expr.as_name().is_some_and(|name| checked.scope.meaning(&name.text).is_none()) {
        return Some(None);
    }
    checked.lexical.evaluator(&checked.scope, problems).members(expr).map(Some)
}
