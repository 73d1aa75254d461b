//! `!x`, `peek!(x)`, and `EOI` in a body, which is `peek!(EOI)`: none of them adds a symbol to the handle.

use super::pattern::Bindings;
use super::{Head, Leaf, Lowering, Model, Outcome, Scope, SetId, Term, Variable};
use crate::check::{Meaning, Member, Members};
use crate::diagnostic::{Place, Problem, Problems};
use crate::syntax::{Expr, ExprKind};
use bistack_automata::SymbolId;
use bistack_automata::grammar::{LookaheadId, Method, SymbolSet};
use bistack_automata::util::{Arrange, CollectVec, PushAll};

/// A lookahead, before the symbols have numbers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Lookahead {
    subject: Subject,
    is_negated: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject {
    Token(SetId),
    /// The long lookahead with this index.
    Pattern(usize),
}

/// The pattern of `!p` and `peek!(p)`, where that is not one token.
#[derive(Clone)]
pub struct LongLookahead {
    pub pattern: Term,
    /// The marks for `peek!(p)` and for `!p`.
    pub marks: [LookaheadId; 2],
    pub place: Place,
}

impl Lookahead {
    /// The terminals that may come next.
    pub fn allowed(self, sets: &[SymbolSet], terminals: usize) -> SymbolSet {
        let is_allowed = |symbol: &SymbolId| match self.subject {
            Subject::Token(set) => sets[set.index()].binary_search(symbol).is_ok() != self.is_negated,
            Subject::Pattern(_) => true,
        };
        (0..terminals).map(SymbolId::new).filter(is_allowed).collect_vec()
    }
}

impl Term {
    /// `inner`, which has no value, so that `want` gets `()`.
    pub(super) fn giving_unit(inner: Term, want: Option<Variable>, place: Place) -> Term {
        if want.is_none() {
            return inner;
        }
        let outcome = Outcome { action: None, variables: Vec::new(), ty: None, place };
        Term::Scope(Box::new(Scope { inner, outcome, variable: want, stateful: None }))
    }
}

impl Lowering<'_, '_> {
    /// The term for `whole`, which is `!inner` or `peek!(inner)`.
    pub(super) fn lookahead(&mut self, is_negated: bool, inner: &Expr, whole: &Expr, bindings: &Bindings) -> Term {
        if bindings.is_context {
            let problem = Problem::new(whole.place, "a lookahead cannot stand in a context");
            self.fail(problem.help("put it in the body, or write the tokens that may follow in the context"));
            return Term::EMPTY;
        }
        if !self.is_set_of_symbols(inner) {
            return self.long_lookahead(is_negated, inner, whole.place);
        }
        let Some(members) = self.next_tokens(inner) else {
            self.is_broken = true;
            return Term::EMPTY;
        };
        if self.needs_spelling(&members)
            || members.others.iter().any(|member| matches!(member, Member::Rule(_) | Member::Error))
        {
            return self.long_lookahead(is_negated, inner, whole.place);
        }
        self.lookahead_of(members, is_negated, inner)
    }

    fn is_set_of_symbols(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Group(branches) => {
                branches.iter().all(|branch| branch.is_one_part() && self.is_set_of_symbols(&branch.parts[0]))
            }
            ExprKind::Name(name, _) => !matches!(self.checked.scope.meaning(&name.text), Some(Meaning::Rule(_))),
            ExprKind::Repeat(_) | ExprKind::Lookahead { .. } | ExprKind::Bind { .. } | ExprKind::Capture(..) => false,
            ExprKind::Regex(_) => !self.is_lexical,
            _ => true,
        }
    }

    /// The members of such a set.
    fn next_tokens(&mut self, expr: &Expr) -> Option<Members> {
        let ExprKind::Group(branches) = &expr.kind else { return self.members_of(expr) };
        let mut union = Members::default();
        for members in branches.iter().map(|branch| self.next_tokens(&branch.parts[0])).collect_vec() {
            union.add(&members?);
        }
        Some(union)
    }

    fn long_lookahead(&mut self, is_negated: bool, inner: &Expr, place: Place) -> Term {
        // Nothing in the pattern is a part of the alternative around it.
        let (settling, labels) = (self.settling, self.labels.take());
        let pattern = self.term(inner, None, &mut Bindings::new(false));
        (self.settling, self.labels) = (settling, labels);
        self.lookahead_for(pattern, inner.to_string(), is_negated, place)
    }

    /// The term for the long lookahead with this `pattern`. Those with one `spelling` are one.
    pub(super) fn lookahead_for(&mut self, pattern: Term, spelling: String, is_negated: bool, place: Place) -> Term {
        let index = self.long_spellings.intern((spelling, self.commits));
        let mark = |is_negated| {
            LookaheadId::new(self.lookaheads.intern(Lookahead { subject: Subject::Pattern(index), is_negated }))
        };
        let marks = [false, true].map(mark);
        if index == self.long_lookaheads.len() {
            self.long_lookaheads.push(LongLookahead { pattern, marks, place });
        }
        Term::Lookahead(marks[usize::from(is_negated)])
    }

    fn lookahead_of(&mut self, members: Members, is_negated: bool, expr: &Expr) -> Term {
        let spelling = if matches!(expr.kind, ExprKind::Group(_)) { String::new() } else { expr.to_string() };
        let set = self.set(members, &spelling, expr.place);
        Term::Lookahead(LookaheadId::new(
            self.lookaheads.intern(Lookahead { subject: Subject::Token(set), is_negated }),
        ))
    }

    /// The term for `members`, of which `EOI` is one.
    pub(super) fn end_of_input(&mut self, mut members: Members, expr: &Expr, want: Option<Variable>) -> Term {
        if want.is_some() && self.value_of(&members, expr).is_none() {
            return Term::EMPTY;
        }
        members.others.retain(|member| *member != Member::Eoi);
        let others = (!members.is_empty()).then(|| self.leaf(members, expr, want));

        let end = self.lookahead_of(Member::Eoi.into(), false, expr);
        let end = Term::giving_unit(end, want, expr.place);
        match others {
            Some(others) => Term::Choice(vec![others, end]),
            None => end,
        }
    }
}

/// Whether a lookahead that allows the terminals `allowed` names `token`. None names `ERROR`, so only `!x` allows that.
pub fn names(allowed: &[SymbolId], token: SymbolId) -> bool {
    allowed.binary_search(&token).is_ok() != allowed.binary_search(&SymbolId::ERROR).is_ok()
}

/// Fills in [`Model::looked_for`].
pub(super) fn list_looked_for(model: &mut Model) {
    let mut looked_for = Vec::new();
    let tokens = SymbolId::BUILT_IN..model.terminals;
    for production in &model.productions {
        let mut add =
            |token: SymbolId| looked_for.push_all(tokens.contains(&token.index()).then_some((token, production.order)));
        production.body.any(&mut |term| {
            if let Term::Lookahead(lookahead) = term {
                let allowed = &model.lookaheads[lookahead.index()];
                tokens.clone().map(SymbolId::new).filter(|&token| names(allowed, token)).for_each(&mut add);
                for long in model.long_lookaheads.iter().filter(|long| long.marks.contains(lookahead)) {
                    let single = |leaf: &Leaf| if let [token] = *model[leaf.set] { Some(token) } else { None };
                    long.pattern.for_each_leaf(&mut |leaf| single(leaf).into_iter().for_each(&mut add));
                }
            }
            false
        });
        if let Head::Context { right, .. } = &production.head {
            right.for_each_leaf(&mut |leaf| model[leaf.set].iter().copied().for_each(&mut add));
        }
    }
    looked_for.arrange();
    looked_for.dedup();
    model.looked_for = looked_for;
}

/// Makes one smaller leaf of a lookahead and the leaf of tokens after it, so that `!'"' ANY` is `ANY - '"'`.
///
/// The code of a reduction sees only the handle, and can then tell by that which way was taken.
pub fn narrow_leaves(model: &mut Model) {
    if model.lookaheads.is_empty() {
        return;
    }
    let mut productions = std::mem::take(&mut model.productions);
    for production in &mut productions {
        narrow(&mut production.body, model);
    }
    model.productions = productions;
}

fn narrow(term: &mut Term, model: &mut Model) {
    term.children_mut().for_each(|part| narrow(part, model));
    let Term::Sequence(parts) = term else { return };
    for index in (1..parts.len()).rev() {
        let [Term::Lookahead(lookahead), Term::Leaf(leaf)] = parts[index - 1..=index] else { continue };
        if model[leaf.set].iter().any(|&symbol| symbol.index() >= model.terminals || symbol == SymbolId::ERROR) {
            continue;
        }
        let mut narrowed = model[leaf.set].clone();
        narrowed.retain(|symbol| model.lookaheads[lookahead.index()].binary_search(symbol).is_ok());
        if !narrowed.is_empty() {
            let set = model.add_set(narrowed);
            if let Some(literal) = model.literal_of.get(&leaf.set).cloned() {
                model.literal_of.insert(set, literal);
            }
            parts[index - 1] = Term::Leaf(Leaf { set, ..leaf });
            parts.remove(index);
        }
    }
}

/// Reports the first lookahead, if the grammar is of a kind that has none.
pub(super) fn check_method(model: &Model, problems: &mut Problems) {
    let Some(production) = model.productions.iter().find(|production| production.body.has_lookahead()) else { return };
    let options = &model.checked.options;
    let (owner, reason) = if !model.checked.rewrites.is_empty() {
        ("a grammar with rewriting rules", "a rewriting rule could change the next token after it was seen")
    } else if options.top_down.is_some() {
        ("the top-down method", "it decides by the tokens that begin an alternative")
    } else if options.method == Method::Trie {
        ("`#[method(trie)]`", "its states carry no lookaheads")
    } else {
        return;
    };
    let message = format!("{owner} has no `!x`, no `peek!(x)`, and no `EOI` inside a body");
    problems.error(Problem::new(production.outcome.place, message).note(reason));
}
