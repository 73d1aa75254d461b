//! Reading patterns. From loose to tight: `|`, sequence, `name:`, `**` and `++`, postfix operators, `-`.

use super::header::attributes;
use super::{Alternative, Block, Capture, Class, Cursor, Expr, ExprKind, MAX_DEPTH, Repetition};
use crate::diagnostic::{Parsed, Place, Problem, one_of};
use proc_macro2::{Delimiter, Group, TokenTree};
use syn::Lit;

const MACROS: [&str; 5] = ["nocase", "regex", "span", "text", "unicode"];

/// Reads the patterns of one item.
pub struct ExprParser<'p> {
    bytes: bool,
    /// What the item is called in messages.
    owner: String,
    /// In a class, where inner terms go.
    classes: Option<&'p mut Vec<Class>>,
    open: usize,
}

impl<'p> ExprParser<'p> {
    pub fn new(bytes: bool, owner: impl ToString) -> Self {
        ExprParser { bytes, owner: owner.to_string(), classes: None, open: 0 }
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
        Ok(branches)
    }

    pub fn alternative(&mut self, cursor: &mut Cursor) -> Parsed<Alternative> {
        let attributes = attributes(cursor)?;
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
        let action = if cursor.eat("=>") { Some(Block::parse(cursor, "=>")?) } else { None };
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
        let repeat = Repetition { item, separator, min, max: None, is_option: false };
        self.node(ExprKind::Repeat(Box::new(repeat)), cursor.since(start))
    }

    fn postfix(&mut self, cursor: &mut Cursor) -> Parsed<Expr> {
        let start = *cursor;
        let mut item = self.primary(cursor)?;
        while !cursor.is("->") && cursor.eat("-") {
            let sides = Box::new([item, self.primary(cursor)?]);
            item = self.node(ExprKind::Difference(sides), cursor.since(start))?;
        }
        while !cursor.is("**") && !cursor.is("++") {
            let is_option = cursor.is("?");
            let (min, max) = match cursor.group(Delimiter::Brace) {
                Some(group) => count(group)?,
                None if cursor.eat("?") => (0, Some(1)),
                None if cursor.eat("*") => (0, None),
                None if cursor.eat("+") => (1, None),
                None => break,
            };
            let repeat = Box::new(Repetition { item, separator: None, min, max, is_option });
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
        } else if cursor.ahead(1).is("!") {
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
            "nocase" => Ok(ExprKind::Nocase(self.literal(inside)?.0)),
            "regex" => Ok(ExprKind::Regex(inside.string()?)),
            _ if inside.is_literal() => Ok(ExprKind::Unicode(inside.string()?)),
            _ => Ok(ExprKind::Unicode(inside.name()?.text)),
        })
    }

    fn literal_or_range(&mut self, cursor: &mut Cursor) -> Parsed<ExprKind> {
        let start = *cursor;
        let (units, is_char) = self.literal(cursor)?;
        if cursor.is("..") && !cursor.is("..=") {
            return cursor.expected("`..=`").note("a range of characters includes its end").into();
        } else if !cursor.eat("..=") {
            return Ok(ExprKind::Literal { units, is_char });
        }
        let (last, _) = self.literal(cursor)?;
        let range = |message| Problem::new(cursor.since(start), message);
        match (&*units, &*last) {
            (&[low], &[high]) if low <= high => Ok(ExprKind::Range(low, high)),
            (&[_], &[_]) => {
                let (low, high) = (&start.rest[0], &start.rest[4]);
                range("this range is reversed, so it is empty").help(format!("write `{high}..={low}`")).into()
            }
            _ if self.bytes => range("each end of a range must be one byte").help(r"write a byte as `b'\xe9'`").into(),
            _ => range("each end of a range must be one character").into(),
        }
    }

    /// The units of a literal, and whether it is in single quotes.
    fn literal(&mut self, cursor: &mut Cursor) -> Parsed<(Vec<u32>, bool)> {
        let span = cursor.span();
        let (bytes, is_char, is_text) = match cursor.literal() {
            Some(Lit::Str(text)) => (text.value().into_bytes(), false, true),
            Some(Lit::Char(character)) => (character.value().to_string().into_bytes(), true, true),
            Some(Lit::ByteStr(bytes)) => (bytes.value(), false, false),
            Some(Lit::Byte(byte)) => (vec![byte.value()], true, false),
            _ => return Problem::new(span, "expected a string or a character").help("put text in quotes").into(),
        };
        if bytes.is_empty() {
            Problem::new(span, "a literal cannot be empty").help("the empty pattern is written `()`").into()
        } else if self.bytes {
            Ok((bytes.into_iter().map(u32::from).collect(), is_char))
        } else if is_text || bytes.is_ascii() {
            Ok((String::from_utf8_lossy(&bytes).chars().map(u32::from).collect(), is_char))
        } else {
            Problem::new(span, "this byte is not text").help("put `#[bytes]` on the struct to parse bytes").into()
        }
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

/// `{n}`, `{min,}` or `{min,max}`.
fn count(group: &Group) -> Parsed<(usize, Option<usize>)> {
    let bounds = Cursor::inside(group, |inside| {
        let min = inside.number()?;
        Ok((min, if !inside.eat(",") { Some(min) } else { (!inside.is_empty()).then(|| inside.number()).transpose()? }))
    });
    match bounds {
        Ok((min, Some(max))) if min > max => {
            Problem::new(group.span(), "this count is reversed").help(format!("write `{{{max},{min}}}`")).into()
        }
        Ok((_, Some(0))) => Problem::new(group.span(), "this count allows no repetition at all").into(),
        Ok(bounds) => Ok(bounds),
        Err(_) => Problem::new(group.span(), "expected a count such as `{4}` or `{1,3}`")
            .help("an action is written `=> { .. }`")
            .into(),
    }
}

/// The error for what cannot begin a pattern, with help for those who come from other tools.
fn not_a_pattern(cursor: &Cursor) -> Problem {
    let problem = cursor.expected("a pattern");
    let hints = [
        ("/", "alternatives are separated by `|`"),
        ("~", "a sequence needs no operator between its parts"),
        ("!", "there is no negation; write a class difference such as `ANY - '\"'`"),
        ("<", "a binding is written `name:pattern`"),
        ("$", "the matched text is `text!(..)`"),
        ("'", "a character literal holds one character; text goes in double quotes"),
        (".", "any one character is `ANY`"),
    ];
    match hints.iter().find(|hint| cursor.is(hint.0)) {
        Some(hint) => problem.help(hint.1),
        None if cursor.peek_group(Delimiter::Bracket).is_some() => {
            problem.help("an option is written `x?`, and a set of characters `('a'..='z' | '_')`")
        }
        None => problem,
    }
}
