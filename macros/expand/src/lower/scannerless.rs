//! `#[scanner(none)]`: a literal becomes the sequence of its characters, and its value is the text that they cover.

use super::{Leaf, Lowering, Mention, SetId, Term, Value, Variable};
use crate::check::{Member, Members, literal_text};
use crate::diagnostic::{Place, Problem};
use crate::syntax::{Capture, Expr, quoted};
use bistack_automata::chars::Text;
use bistack_automata::pattern::Pattern;
use bistack_automata::util::CollectVec;

impl Lowering<'_, '_> {
    /// Whether `members` cannot be one leaf, as a literal among them has to be spelled out.
    pub(super) fn needs_spelling(&self, members: &Members) -> bool {
        self.checked.options.scannerless.is_some() && members.others.iter().any(Member::is_text)
    }

    /// The term for `members`, with each literal spelled out.
    pub(super) fn spelled_out(&mut self, mut members: Members, expr: &Expr, want: Option<Variable>) -> Term {
        if want.is_some() && self.value_of(&members, expr).is_none() {
            return Term::EMPTY;
        }
        let bytes = self.checked.source.bytes;
        let mut branches = Vec::new();
        for member in &members.others {
            let (Member::Literal(units) | Member::Nocase(units)) = member else { continue };
            if !self.spend(units.len(), expr.place) {
                return Term::EMPTY;
            }
            let text = literal_text(units, matches!(member, Member::Nocase(_)), bytes);
            branches.push(self.characters(&text, &quoted(units, bytes), expr.place));
        }

        members.others.retain(|member| !member.is_text());
        if !members.is_empty() {
            branches.push(Term::Leaf(Leaf { set: self.set(members, &"", expr.place), take: None }));
        }
        let term = self.noted_as_no_skip(if branches.len() == 1 { branches.remove(0) } else { Term::Choice(branches) });
        match want {
            Some(variable) => Term::Capture(variable, Capture::Text, Box::new(term)),
            None => term,
        }
    }

    /// The term for `text`, which is all or a part of the `literal`.
    fn characters(&mut self, text: &Text, literal: &str, place: Place) -> Term {
        let mut all = |parts: &[Text]| parts.iter().map(|part| self.characters(part, literal, place)).collect_vec();
        match text {
            Pattern::Sequence(parts) => Term::Sequence(all(parts)),
            Pattern::Choice(branches) => Term::Choice(all(branches)),
            Pattern::Leaf(cases) => {
                // A set of its own lets messages tell this character from the same one elsewhere.
                let set = SetId::new(self.sets.push_apart(Members { literals: cases.clone(), ..cases.clone().into() }));
                self.mentions.push(Mention { spelling: String::new(), place });
                self.literal_of.insert(set, literal.to_owned());
                Term::Leaf(Leaf { set, take: None })
            }
            Pattern::Repeat(_) | Pattern::Mark(_) => unreachable!("a literal has only characters and their cases"),
        }
    }

    /// The variable and the bare branches of a choice between spelled literals and characters. It becomes one capture, whose
    /// value is text as with a scanner.
    pub(super) fn merge_texts(&self, terms: &[Term]) -> Option<(Variable, Vec<Term>)> {
        let variable = terms.first()?.own_variable().filter(|_| self.checked.options.scannerless.is_some())?;
        let bare = |term: &Term| match term {
            _ if term.variables() != [variable] => None,
            Term::Capture(_, Capture::Text, inner) => Some((**inner).clone()),
            Term::Leaf(Leaf { set, take: Some((_, Value::Text | Value::Character)) }) => {
                Some(Term::Leaf(Leaf { set: *set, take: None }))
            }
            _ => None,
        };
        Some((variable, terms.iter().map(bare).collect_all()?))
    }

    /// Reports the literals that stand where only one symbol can: in a precedence level or a long head.
    pub(super) fn check_unspelled(&mut self) {
        let sets = self.sets.values().iter().zip(&self.mentions).map(|(members, mention)| (members, mention.place));
        let levels = self.levels.0.iter().filter_map(|ranked| Some((ranked.members.as_ref()?, ranked.expr.place)));
        let unspelled = sets.chain(levels).filter(|(members, _)| self.needs_spelling(members));
        for place in unspelled.map(|(_, place)| place).collect_vec() {
            let problem = Problem::new(place, "under `#[scanner(none)]`, only single characters can stand here")
                .note("a literal is a sequence of symbols, and a precedence level or a head takes one");
            self.problems.error(problem.help("name one character, or use `#[operators]`"));
        }
    }
}
