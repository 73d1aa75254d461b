//! Patterns, as written.

use super::{Attribute, Block, Name};
use crate::diagnostic::Place;
use bistack_automata::util::CollectVec;

/// How deep a pattern may be, so that all code can recurse on it.
pub const MAX_DEPTH: usize = 64;

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub place: Place,
    /// The number of nodes on the longest path down.
    pub depth: usize,
    /// The number of nodes.
    pub size: usize,
}

/// A *unit* is a character, or under `#[bytes]` a byte.
#[derive(Clone, Debug)]
pub enum ExprKind {
    Literal {
        units: Vec<u32>,
        is_char: bool,
    },
    Range(u32, u32),
    Name(Name, Vec<Expr>),
    Nocase(Vec<u32>),
    Regex(String),
    Unicode(String),
    Group(Vec<Alternative>),
    Repeat(Box<Repetition>),
    Difference(Box<[Expr; 2]>),
    Bind {
        name: Name,
        is_mutable: bool,
        inner: Box<Expr>,
    },
    Capture(Capture, Box<Expr>),
    /// `!inner` or `peek!(inner)`.
    Lookahead {
        is_negated: bool,
        inner: Box<Expr>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Capture {
    Text,
    Span,
    Position,
}

#[derive(Clone, Debug)]
pub struct Repetition {
    pub item: Expr,
    pub separator: Option<Expr>,
    pub min: usize,
    pub max: Option<usize>,
    /// Whether it is `x?`, whose value is an `Option`.
    pub is_option: bool,
    pub is_lazy: bool,
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub attributes: Vec<Attribute>,
    pub parts: Vec<Expr>,
    /// What follows `&`.
    pub lookahead: Vec<Expr>,
    pub action: Option<Block>,
    /// The parts and the lookahead.
    pub place: Place,
}

impl Expr {
    pub fn new(kind: ExprKind, place: Place) -> Self {
        let mut expr = Expr { kind, place, depth: 0, size: 0 };
        let (mut depth, mut size) = (0, 0usize);
        expr.for_each_child(&mut |child| (depth, size) = (depth.max(child.depth), size.saturating_add(child.size)));
        (expr.depth, expr.size) = (depth + 1, size.saturating_add(1));
        expr
    }

    pub fn for_each_child<'e>(&'e self, visit: &mut dyn FnMut(&'e Expr)) {
        match &self.kind {
            ExprKind::Name(_, arguments) => arguments.iter().for_each(visit),
            ExprKind::Group(branches) => branches.iter().flat_map(Alternative::all_parts).for_each(visit),
            ExprKind::Repeat(repeat) => std::iter::once(&repeat.item).chain(&repeat.separator).for_each(visit),
            ExprKind::Difference(sides) => sides.iter().for_each(visit),
            ExprKind::Bind { inner, .. } | ExprKind::Capture(_, inner) | ExprKind::Lookahead { inner, .. } => {
                visit(inner)
            }
            _ => {}
        }
    }

    /// Calls `visit` with each name in the pattern and its arguments.
    pub fn for_each_name<'e>(&'e self, visit: &mut dyn FnMut(&'e Name, &'e [Expr])) {
        if let ExprKind::Name(name, arguments) = &self.kind {
            visit(name, arguments);
        }
        self.for_each_child(&mut |child| child.for_each_name(visit));
    }

    /// The name, if the pattern is no more than that.
    pub fn as_name(&self) -> Option<&Name> {
        match &self.kind {
            ExprKind::Name(name, arguments) if arguments.is_empty() => Some(name),
            _ => None,
        }
    }

    /// The name that the pattern is bound to, and what is under the binding.
    pub fn unbind(&self) -> (Option<&Name>, &Expr) {
        match &self.kind {
            ExprKind::Bind { name, inner, .. } => (Some(name), inner),
            _ => (None, self),
        }
    }

    /// The pattern with `arguments` in place of `parameters`.
    pub fn substitute(&self, parameters: &[Name], arguments: &[Expr]) -> Expr {
        if let Some(index) = self.as_name().and_then(|name| parameters.iter().position(|own| own.text == name.text)) {
            return arguments[index].clone();
        }
        let map = |expr: &Expr| expr.substitute(parameters, arguments);
        let kind = match &self.kind {
            ExprKind::Name(name, own) => ExprKind::Name(name.clone(), own.iter().map(map).collect_vec()),
            ExprKind::Group(branches) => {
                ExprKind::Group(branches.iter().map(|branch| branch.substitute(parameters, arguments)).collect_vec())
            }
            ExprKind::Repeat(repeat) => {
                let (item, separator) = (map(&repeat.item), repeat.separator.as_ref().map(map));
                ExprKind::Repeat(Box::new(Repetition { item, separator, ..**repeat }))
            }
            ExprKind::Difference(sides) => ExprKind::Difference(Box::new(sides.each_ref().map(map))),
            ExprKind::Bind { name, is_mutable, inner } => {
                ExprKind::Bind { name: name.clone(), is_mutable: *is_mutable, inner: Box::new(map(inner)) }
            }
            ExprKind::Capture(capture, inner) => ExprKind::Capture(*capture, Box::new(map(inner))),
            ExprKind::Lookahead { is_negated, inner } => {
                ExprKind::Lookahead { is_negated: *is_negated, inner: Box::new(map(inner)) }
            }
            leaf => leaf.clone(),
        };
        Expr::new(kind, self.place)
    }
}

impl Alternative {
    /// Whether no `#[cfg]` switches it off.
    pub fn is_on(&self) -> bool {
        !self.attributes.iter().any(Attribute::is_off)
    }

    /// Whether it is one pattern, with no context and no action.
    pub fn is_one_part(&self) -> bool {
        self.parts.len() == 1 && self.lookahead.is_empty() && self.action.is_none()
    }

    pub fn all_parts(&self) -> impl Iterator<Item = &Expr> {
        self.parts.iter().chain(&self.lookahead)
    }

    pub fn substitute(&self, parameters: &[Name], arguments: &[Expr]) -> Alternative {
        let map = |parts: &[Expr]| parts.iter().map(|part| part.substitute(parameters, arguments)).collect_vec();
        let (attributes, action) = (self.attributes.clone(), self.action.clone());
        Alternative { attributes, parts: map(&self.parts), lookahead: map(&self.lookahead), action, place: self.place }
    }
}
