//! Reading patterns. From loose to tight: `|`, sequence, `name:`, `**` and `++`, postfix operators, `-`.

use super::header::attributes;
use super::parse_atom::{count, is_call, not_a_pattern};
use super::{Alternative, Attribute, Block, Capture, Class, Cursor, Expr, ExprKind, MAX_DEPTH, Repetition};
use crate::diagnostic::{Parsed, Place, Problem, one_of};
use bistack_automata::util::CollectVec;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

pub(super) const MACROS: [&str; 8] = ["lazy", "nocase", "peek", "position", "regex", "span", "text", "unicode"];

/// Reads the patterns of one item.
pub struct ExprParser<'p> {
    pub(super) bytes: bool,
    /// What the item is called in messages.
    owner: String,
    /// In a class, where inner terms go.
    classes: Option<&'p mut Vec<Class>>,
    open: usize,
    /// The lint levels of the item and of the alternatives that are open.
    lints: Vec<TokenStream>,
}

impl<'p> ExprParser<'p> {
    pub fn new(bytes: bool, owner: impl ToString) -> Self {
        ExprParser { bytes, owner: owner.to_string(), classes: None, open: 0, lints: Vec::new() }
    }

    /// A parser for an item with `attributes`.
    pub fn under(self, attributes: &[Attribute]) -> Self {
        ExprParser { lints: Attribute::lints(attributes).collect_vec(), ..self }
    }

    /// A parser that takes `Name(..)` for the definition of a class.
    pub fn in_class(self, classes: &'p mut Vec<Class>) -> Self {
        ExprParser { classes: Some(classes), ..self }
    }

    /// All of `cursor`, as one pattern.
    pub fn whole(&mut self, cursor: &mut Cursor) -> Parsed<Expr> {
        let start = *cursor;
        let expr = self.choice(cursor)?;
        if start.is_empty() {
            start.expected("a pattern").into()
        } else {
            cursor.finish("a pattern or `;`").map(|()| expr)
        }
    }

    fn choice(&mut self, cursor: &mut Cursor) -> Parsed<Expr> {
        let start = *cursor;
        let mut branches = self.alternatives(cursor)?;
        match &mut *branches {
            [Alternative { attributes, parts, lookahead, action: None, .. }]
                if parts.len() == 1 && attributes.is_empty() && lookahead.is_empty() =>
            {
                Ok(parts.remove(0))
            }
            _ => self.node(ExprKind::Group(branches), cursor.since(start)),
        }
    }

    fn alternatives(&mut self, cursor: &mut Cursor) -> Parsed<Vec<Alternative>> {
        cursor.eat("|");
        let mut branches = vec![self.alternative(cursor)?];
        while cursor.eat("|") {
            branches.push(self.alternative(cursor)?);
        }

        let place = branches[0].place;
        branches.retain(Alternative::is_on);
        if branches.is_empty() {
            return Problem::new(place, "`#[cfg]` switches off every alternative here")
                .help("add one that stays, such as `| ()`, or put the `#[cfg]` further out")
                .into();
        }
        Ok(branches)
    }

    pub fn alternative(&mut self, cursor: &mut Cursor) -> Parsed<Alternative> {
        let attributes = attributes(cursor)?;
        let outer_lints = self.lints.len();
        self.lints.extend(Attribute::lints(&attributes));

        let start = *cursor;
        let parts = self.sequence(cursor)?;
        let lookahead = if cursor.eat("&") { self.sequence(cursor)? } else { Vec::new() };
        if parts.is_empty() && lookahead.is_empty() {
            return cursor.expected("a pattern").help("the empty alternative is written `()`").into();
        }
        let place = cursor.since(start);
        if matches!(start.rest[start.rest.len() - cursor.rest.len() - 1], TokenTree::Punct(ref punct) if punct.as_char() == '&')
        {
            return cursor.expected("a right context after `&`").into();
        }

        let mut action = if cursor.eat("=>") { Some(Block::parse(cursor, "=>")?) } else { None };
        if let Some(action) = &mut action {
            action.lints.clone_from(&self.lints);
        }
        self.lints.truncate(outer_lints);
        Ok(Alternative { attributes, parts, lookahead, action, place })
    }

    pub fn sequence(&mut self, cursor: &mut Cursor) -> Parsed<Vec<Expr>> {
        let mut parts = Vec::new();
        while !cursor.is_empty() && !["|", "&", "=>", ",", ">", "<-"].iter().any(|end| cursor.is(end)) {
            parts.push(self.bound(cursor, Self::separated)?);
        }
        Ok(parts)
    }

    /// What `read` reads, with any `name:` before it.
    fn bound(&mut self, cursor: &mut Cursor, read: fn(&mut Self, &mut Cursor) -> Parsed<Expr>) -> Parsed<Expr> {
        let start = *cursor;
        let is_mutable = cursor.ahead(2).is(":") && cursor.ahead(1).is_name() && cursor.eat_word("mut");
        if !(cursor.is_name() && cursor.ahead(1).is(":")) {
            return read(self, cursor);
        }
        let name = cursor.name()?;
        cursor.expect(":")?;
        let inner = Box::new(read(self, cursor)?);
        self.node(ExprKind::Bind { name, is_mutable, inner }, cursor.since(start))
    }

    fn separated(&mut self, cursor: &mut Cursor) -> Parsed<Expr> {
        let start = *cursor;
        let item = self.postfix(cursor)?;
        let Some(min) = ["**", "++"].iter().position(|operator| cursor.eat(operator)) else { return Ok(item) };
        let separator = Some(self.bound(cursor, Self::postfix)?);
        let repeat = Repetition { item, separator, min, max: None, is_option: false, is_lazy: false };
        self.node(ExprKind::Repeat(Box::new(repeat)), cursor.since(start))
    }

    fn postfix(&mut self, cursor: &mut Cursor) -> Parsed<Expr> {
        let start = *cursor;
        let is_negated = cursor.eat("!");
        let mut item = self.primary(cursor)?;
        while !cursor.is("->") && cursor.eat("-") {
            let sides = Box::new([item, self.primary(cursor)?]);
            item = self.node(ExprKind::Difference(sides), cursor.since(start))?;
        }
        if is_negated {
            item = self.node(ExprKind::Lookahead { is_negated, inner: Box::new(item) }, cursor.since(start))?;
        }
        if matches!(item.kind, ExprKind::Lookahead { .. }) && ["?", "*", "+"].iter().any(|repeat| cursor.is(repeat)) {
            return Problem::new(item.place, "a lookahead consumes nothing, so it cannot be repeated")
                .help("any character but a quote is the difference `ANY - '\"'`")
                .into();
        }

        // In `x+ ++ sep`, the list operator is the last two.
        while ["**", "++"].iter().all(|list| !cursor.is(list)) || begins_with_three(*cursor) {
            let is_option = cursor.is("?");
            let (min, max) = match cursor.group(Delimiter::Brace) {
                Some(group) => count(group)?,
                None if cursor.eat("?") => (0, Some(1)),
                None if cursor.eat("*") => (0, None),
                None if cursor.eat("+") => (1, None),
                None => break,
            };
            let repeat = Box::new(Repetition { item, separator: None, min, max, is_option, is_lazy: false });
            item = self.node(ExprKind::Repeat(repeat), cursor.since(start))?;
        }
        Ok(item)
    }

    pub fn primary(&mut self, cursor: &mut Cursor) -> Parsed<Expr> {
        let start = *cursor;
        self.open += 1;
        let kind = if self.open > MAX_DEPTH { self.too_deep(cursor.span().into()) } else { self.primary_kind(cursor) };
        self.open -= 1;
        self.node(kind?, cursor.since(start))
    }

    fn primary_kind(&mut self, cursor: &mut Cursor) -> Parsed<ExprKind> {
        if let Some(group) = cursor.group(Delimiter::Parenthesis) {
            if group.stream().is_empty() {
                let (attributes, parts, lookahead, action) = Default::default();
                let place = group.span().into();
                return Ok(ExprKind::Group(vec![Alternative { attributes, parts, lookahead, action, place }]));
            }
            return Cursor::inside(group, |inside| self.alternatives(inside)).map(ExprKind::Group);
        } else if cursor.is_literal() {
            return self.literal_or_range(cursor);
        } else if !cursor.is_name() {
            return not_a_pattern(cursor).into();
        } else if is_call(*cursor) {
            return self.call(cursor);
        }
        let name = cursor.name()?;
        let mut arguments = Vec::new();
        if let Some(group) = self.classes.as_ref().and_then(|_| cursor.group(Delimiter::Parenthesis)) {
            let members = self.members(group)?;
            let class = Class { attributes: Vec::new(), name: name.clone(), members, is_inner: true };
            self.classes.iter_mut().zip([class]).for_each(|(classes, class)| classes.push(class));
        } else if !cursor.is("<-") && cursor.eat("<") {
            while arguments.is_empty() || !cursor.eat(">") {
                arguments.push(self.choice(cursor)?);
                if !cursor.is(">") && !cursor.eat(",") {
                    return cursor.expected("`,` or `>`").into();
                }
            }
        }
        Ok(ExprKind::Name(name, arguments))
    }

    /// The members of a class.
    pub fn members(&mut self, group: &Group) -> Parsed<Vec<Expr>> {
        Cursor::inside(group, |inside| inside.list(|member| self.postfix(member)))
    }

    fn call(&mut self, cursor: &mut Cursor) -> Parsed<ExprKind> {
        let name = cursor.name()?;
        cursor.expect("!")?;
        if !MACROS.contains(&&*name.text) {
            let problem = Problem::new(name.span, format!("there is no `{name}!` in patterns"));
            return problem.note(format!("a pattern can use {}", one_of(&MACROS))).nearest(&name.text, MACROS).into();
        }
        let Some(group) = cursor.group(Delimiter::Parenthesis) else { return cursor.expected("`(`").into() };
        Cursor::inside(group, |inside| match &*name.text {
            "text" => Ok(ExprKind::Capture(Capture::Text, Box::new(self.whole(inside)?))),
            "span" => Ok(ExprKind::Capture(Capture::Span, Box::new(self.whole(inside)?))),
            "position" => Ok(ExprKind::Capture(Capture::Position, Box::new(self.whole(inside)?))),
            "lazy" => lazy(self.whole(inside)?),
            "peek" => Ok(ExprKind::Lookahead { is_negated: false, inner: Box::new(self.whole(inside)?) }),
            "nocase" => Ok(ExprKind::Nocase(self.literal(inside)?.0)),
            "regex" => Ok(ExprKind::Regex(inside.string()?)),
            _ if inside.is_literal() => Ok(ExprKind::Unicode(inside.string()?)),
            _ => Ok(ExprKind::Unicode(inside.name()?.text)),
        })
    }

    fn node(&self, kind: ExprKind, place: Place) -> Parsed<Expr> {
        let expr = Expr::new(kind, place);
        if expr.depth > MAX_DEPTH { self.too_deep(place) } else { Ok(expr) }
    }

    fn too_deep<T>(&self, place: Place) -> Parsed<T> {
        Problem::new(place.first, format!("a pattern of `{}` nests more than {MAX_DEPTH} deep", self.owner))
            .help("give the inner part a name of its own")
            .into()
    }
}

/// `lazy!(inner)`.
fn lazy(inner: Expr) -> Parsed<ExprKind> {
    match inner.kind {
        ExprKind::Repeat(repeat) => Ok(ExprKind::Repeat(Box::new(Repetition { is_lazy: true, ..*repeat }))),
        ExprKind::Bind { name, .. } => Problem::new(inner.place, "`lazy!` takes a repetition, and no binding")
            .help(format!("write `{name}:lazy!(..)`"))
            .into(),
        _ => Problem::new(inner.place, "`lazy!` takes one repetition or option")
            .help("write it as in `lazy!(item*)`")
            .into(),
    }
}

fn begins_with_three(mut cursor: Cursor) -> bool {
    let list = if cursor.is("+") { "++" } else { "**" };
    cursor.eat(&list[..1]) && cursor.is(list)
}
