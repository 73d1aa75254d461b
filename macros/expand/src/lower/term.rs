//! Terms: patterns whose names are resolved and whose values are explicit.
//!
//! A binding is pushed down to the leaves, captures and scopes that give it its value. On the way back up, a repetition
//! makes a `Vec` of each variable in it, and an option, or a choice in which some branch lacks it, makes an `Option`.

use crate::diagnostic::Place;
use crate::syntax::{Block, Capture, Type};
use bistack_automata::grammar::{LookaheadId, Precedence};
use bistack_automata::pattern::{self, Mark, Pattern};
use bistack_automata::util::{Arrange, CollectVec, PushAll};
use proc_macro2::Ident;

bistack_formats::index_types! {
    /// A set of symbols.
    pub struct SetId;
    /// A value that a reduction builds, with or without a name.
    pub struct Variable;
}

/// The name of a variable.
#[derive(Clone, Debug)]
pub struct Binding {
    pub name: Ident,
    pub is_mutable: bool,
}

#[derive(Clone, Debug)]
pub enum Term {
    Leaf(Leaf),
    Sequence(Vec<Term>),
    Choice(Vec<Term>),
    Repeat(Box<Repeat>),
    Capture(Variable, Capture, Box<Term>),
    Scope(Box<Scope>),
    Precedence(Precedence),
    /// Nothing, if the next token is in this set of the model.
    Lookahead(LookaheadId),
    /// A note for a later step of the lowering, which removes it.
    Noted(Note, Box<Term>),
}

#[derive(Clone, Debug)]
pub enum Note {
    /// A choice or a repetition under `#[commit]`.
    Committed(Committed),
    /// No skip may stand inside it: an inline rule with `#[no_skip]`, or a literal that is spelled out.
    NoSkip,
}

#[derive(Clone, Debug)]
pub struct Committed {
    /// That of each branch, or of the repetition.
    pub places: Vec<Place>,
    /// What has to match for each branch to be taken, or for a later round and the first. Empty where that is what they match.
    pub tests: Vec<Term>,
}

/// One symbol out of a set.
#[derive(Clone, Copy, Debug)]
pub struct Leaf {
    pub set: SetId,
    pub take: Option<(Variable, Value)>,
}

/// Where the value of a symbol is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Unit,
    Text,
    Character,
    /// On the stack of its type.
    Stacked,
}

#[derive(Clone, Debug)]
pub struct Repeat {
    pub item: Term,
    pub separator: Option<Term>,
    pub min: usize,
    pub max: Option<usize>,
    pub is_option: bool,
    pub is_lazy: bool,
    /// Under `#[commit]`: the lookahead that must hold for it to stop before its first round, and that for after a round.
    pub stops: Option<Box<[Term; 2]>>,
}

/// A group or an inline rule that makes one value out of the variables in it.
#[derive(Clone, Debug)]
pub struct Scope {
    pub inner: Term,
    pub outcome: Outcome,
    pub variable: Option<Variable>,
    /// How it is spelled, if its action names `state`.
    pub stateful: Option<String>,
}

/// How a value is made.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// The action. Without one, the value is the one variable or else the tuple of all.
    pub action: Option<Block>,
    pub variables: Vec<Variable>,
    /// `None` where Rust infers it.
    pub ty: Option<Type>,
    pub place: Place,
}

impl Term {
    pub const EMPTY: Term = Term::Sequence(Vec::new());

    pub fn children(&self) -> impl Iterator<Item = &Term> {
        let (first, more): (&[Term], _) = match self {
            Term::Leaf(_) | Term::Precedence(_) | Term::Lookahead(_) => (&[], None),
            Term::Sequence(parts) | Term::Choice(parts) => (parts, None),
            Term::Repeat(repeat) => (std::slice::from_ref(&repeat.item), repeat.separator.as_ref()),
            Term::Capture(_, _, inner) | Term::Noted(_, inner) => (&[], Some(&**inner)),
            Term::Scope(scope) => (&[], Some(&scope.inner)),
        };
        first.iter().chain(more)
    }

    pub fn children_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        let (first, more): (&mut [Term], _) = match self {
            Term::Leaf(_) | Term::Precedence(_) | Term::Lookahead(_) => (&mut [], None),
            Term::Sequence(parts) | Term::Choice(parts) => (parts, None),
            Term::Repeat(repeat) => (std::slice::from_mut(&mut repeat.item), repeat.separator.as_mut()),
            Term::Capture(_, _, inner) | Term::Noted(_, inner) => (&mut [], Some(&mut **inner)),
            Term::Scope(scope) => (&mut [], Some(&mut scope.inner)),
        };
        first.iter_mut().chain(more)
    }

    pub fn has_lookahead(&self) -> bool {
        let mut has_one = false;
        self.for_each_lookahead(&mut |_| has_one = true);
        has_one
    }

    pub fn for_each_lookahead(&self, visit: &mut dyn FnMut(LookaheadId)) {
        match self {
            Term::Lookahead(lookahead) => visit(*lookahead),
            Term::Repeat(repeat) => repeat.stops().iter().for_each(|stop| stop.for_each_lookahead(visit)),
            _ => {}
        }
        self.children().for_each(|child| child.for_each_lookahead(visit));
    }

    /// Takes the term out, and leaves the empty one.
    pub fn take(&mut self) -> Term {
        std::mem::replace(self, Term::EMPTY)
    }

    /// Whether `test` holds for this term or one in it.
    pub fn any(&self, test: &mut dyn FnMut(&Term) -> bool) -> bool {
        test(self) || self.children().any(|child| child.any(test))
    }

    pub fn for_each_leaf(&self, visit: &mut dyn FnMut(&Leaf)) {
        match self {
            Term::Leaf(leaf) => visit(leaf),
            _ => self.children().for_each(|child| child.for_each_leaf(visit)),
        }
    }

    /// The variable that this term itself gives a value.
    pub fn own_variable(&self) -> Option<Variable> {
        match self {
            Term::Leaf(leaf) => leaf.take.map(|take| take.0),
            Term::Capture(variable, ..) => Some(*variable),
            Term::Scope(scope) => scope.variable,
            _ => None,
        }
    }

    /// The variables that have a value after this term, in ascending order.
    pub fn variables(&self) -> Vec<Variable> {
        let mut variables = self.own_variable().into_iter().collect_vec();
        if !matches!(self, Term::Scope(_)) {
            variables.push_all(self.children().flat_map(Term::variables));
            variables.arrange();
            variables.dedup();
        }
        variables
    }

    /// Whether matching this term makes a value or runs an action.
    pub fn is_read(&self) -> bool {
        self.any(&mut |term| term.own_variable().is_some() || matches!(term, Term::Scope(_)))
    }

    /// What the term matches.
    pub fn pattern<L>(&self, leaf: &impl Fn(SetId) -> L) -> Pattern<L> {
        self.convert(leaf, true)
    }

    /// The same, with just the choices that the code of a reduction follows. A repetition may stop before any token.
    pub fn pattern_for_values<L>(&self, leaf: &impl Fn(SetId) -> L) -> Pattern<L> {
        self.convert(leaf, false)
    }

    fn convert<L>(&self, leaf: &impl Fn(SetId) -> L, keeps_stops: bool) -> Pattern<L> {
        let one = |part: &Term| part.convert(leaf, keeps_stops);
        match self {
            Term::Leaf(own) => Pattern::Leaf(leaf(own.set)),
            Term::Sequence(parts) => Pattern::Sequence(parts.iter().map(one).collect_vec()),
            Term::Choice(branches) => Pattern::Choice(branches.iter().map(one).collect_vec()),
            Term::Repeat(repeat) if keeps_stops => repeat.pattern_with_stops(&one),
            Term::Repeat(repeat) => repeat.pattern(one),
            Term::Capture(_, _, inner) | Term::Noted(_, inner) => one(inner),
            Term::Scope(scope) => one(&scope.inner),
            Term::Precedence(precedence) => Pattern::Mark(Mark::Precedence(*precedence)),
            Term::Lookahead(lookahead) => Pattern::Mark(Mark::Lookahead(*lookahead)),
        }
    }

    /// The number of symbols in a match, if it is always the same.
    pub fn fixed_length(&self) -> Option<usize> {
        self.pattern(&|_| ()).fixed_length()
    }
}

impl Repeat {
    pub fn stops(&self) -> &[Term] {
        self.stops.as_ref().map_or(&[], |stops| &stops[..])
    }

    /// This repetition of what `convert` makes of the item and the separator.
    pub fn pattern<L>(&self, convert: impl FnMut(&Term) -> Pattern<L>) -> Pattern<L> {
        self.counted(self.min, self.max, convert)
    }

    fn counted<L>(&self, min: usize, max: Option<usize>, mut convert: impl FnMut(&Term) -> Pattern<L>) -> Pattern<L> {
        let (item, separator) = (convert(&self.item), self.separator.as_ref().map(convert));
        Pattern::Repeat(Box::new(pattern::Repeat { item, separator, min, max, is_lazy: self.is_lazy }))
    }

    /// The same, with a stop wherever it ends and could have had one more round.
    fn pattern_with_stops<L>(&self, convert: &dyn Fn(&Term) -> Pattern<L>) -> Pattern<L> {
        let [before_first, after_round] = self.stops() else { return self.pattern(convert) };
        let stopped = |min, max| Pattern::Sequence(vec![self.counted(min, max, convert), convert(after_round)]);
        let fewest = self.min.max(1);
        let mut ways = match self.max {
            None if self.separator.is_none() => return stopped(self.min, None),
            None => vec![stopped(fewest, None)],
            Some(max) if max == fewest => vec![self.counted(max, self.max, convert)],
            Some(max) => vec![self.counted(max, self.max, convert), stopped(fewest, Some(max - 1))],
        };
        ways.push_all((self.min == 0).then(|| convert(before_first)));
        Pattern::Choice(ways)
    }
}
