//! From a rule with any head to a production.

use super::pattern::Bindings;
use super::{Head, HeadPart, Lowering, Offset, Outcome, Production, Settling, Term};
use crate::check::{Member, Rewrite};
use crate::diagnostic::Problem;
use crate::syntax::{Expr, Spelled};
use bistack_automata::util::{CollectVec, PushAll};

impl<'s> Lowering<'_, 's> {
    pub(super) fn add_rewrite(&mut self, rewrite: &Rewrite<'s>) {
        let Rewrite { head, alternative, order, .. } = *rewrite;
        self.settling = Settling::default();
        self.settling.add(&rewrite.marks);
        let spelling = format!("{} <- {alternative}", Spelled(head));
        (self.is_broken, self.inlining) = (false, vec![Spelled(head).to_string()]);
        if let Some(first) = alternative.lookahead.first() {
            let problem = Problem::new(first.place, "a rewriting rule has no `&`");
            return self.fail(problem.help("write the symbols that follow on both sides"));
        }
        let Some(sets) = head.iter().map(|part| self.members_of(part.unbind().1)).collect_all() else {
            return;
        };
        let typed = sets.iter().map(|set| set.others.iter().any(|member| self.type_of(member).is_some())).collect_vec();
        let carried = head.iter().zip(&typed).filter_map(|(part, &is_typed)| part.unbind().0.filter(|_| is_typed));
        let mut bindings = Bindings::new(true);
        bindings.only = Some(carried.map(|name| name.text.clone()).collect_vec());
        let mut terms = self.terms(&alternative.parts, &[], &mut bindings);

        let (mut parts, mut is_used) = (Vec::<HeadPart>::new(), vec![false; terms.len()]);
        for ((part, members), is_typed) in head.iter().zip(sets).zip(typed) {
            let (name, symbol) = part.unbind();
            let index = counterpart(part, &alternative.parts, &mut is_used);
            let is_moved =
                |&index: &usize| matches!(&terms[index], Term::Leaf(leaf) if *self.members(leaf.set) == members);
            let from = index.filter(is_moved).and_then(|index| offset(&terms, index));
            let variable = name.and_then(|name| bindings.all.iter().find(|own| own.0 == name.text)).map(|own| own.1);
            let problem = match name {
                _ if members.others.contains(&Member::Eoi) => Problem::new(part.place, "a head cannot make `EOI`"),
                None if is_typed => {
                    Problem::new(part.place, format!("`{symbol}` has a value, and nothing gives it one"))
                        .help(format!("take it from the body by name: write `x:{symbol}` on both sides"))
                }
                Some(name) if index.is_none() && variable.is_none() => {
                    Problem::new(name.span, format!("the body binds no `{name}`"))
                }
                Some(name) if is_typed && parts.iter().any(|earlier| earlier.variable == variable) => {
                    Problem::new(name.span, format!("the value of `{name}` can go to only one symbol"))
                }
                _ if from.is_none() && !members.is_single() => {
                    Problem::new(part.place, format!("`{symbol}` is a class, and nothing says which member to make"))
                        .note("a class in a head repeats one that stands at a fixed distance from an end of the body")
                }
                _ => {
                    if is_typed {
                        self.value_of(&members, symbol);
                    }
                    parts.push(HeadPart { set: self.set(members, symbol, symbol.place), from, variable });
                    continue;
                }
            };
            self.fail(problem);
        }
        terms.push_all(self.levels.of_branch(alternative, false, self.checked, self.problems).map(Term::Precedence));
        let body = Term::Sequence(terms);
        if !self.is_broken && body.pattern(&|_| ()).matches_empty() {
            let problem = Problem::new(alternative.place, "the body of a rewriting rule cannot be empty");
            self.fail(problem.note("it would match everywhere, again and again"));
        }
        let outcome = Outcome { action: None, variables: Vec::new(), ty: None, place: alternative.place };
        self.keep(Production {
            suspects: Default::default(),
            head: Head::Rewrite(parts),
            body,
            outcome,
            spelling,
            marks: None,
            order,
            settling: self.settling,
            origin: None,
        });
    }
}

/// The part of the body with the name of `part`, or else the first unused one that is spelled alike.
pub fn counterpart(part: &Expr, body: &[Expr], is_used: &mut [bool]) -> Option<usize> {
    let index = match part.unbind().0 {
        Some(name) => body.iter().position(|own| own.unbind().0.is_some_and(|own| own.text == name.text)),
        None => {
            let alike = || (0..body.len()).filter(|&index| body[index].to_string() == part.to_string());
            alike().min_by_key(|&index| (is_used[index], body[index].unbind().0.is_some()))
        }
    };
    index.inspect(|&index| is_used[index] = true)
}

fn offset(terms: &[Term], index: usize) -> Option<Offset> {
    let length = |terms: &[Term]| terms.iter().try_fold(0usize, |sum, term| sum.checked_add(term.fixed_length()?));
    length(&terms[..index]).map(Offset::FromStart).or_else(|| length(&terms[index + 1..]).map(Offset::FromEnd))
}
