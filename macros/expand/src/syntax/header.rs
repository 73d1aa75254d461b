//! Reading what stands before an item, literals, and the struct that opens a macro call.

use super::cursor::flatten;
use super::{Attribute, Cursor, Header};
use crate::diagnostic::{Parsed, Problem};
use bistack_automata::util::CollectVec;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::Lit;

pub fn attributes(cursor: &mut Cursor) -> Parsed<Vec<Attribute>> {
    let mut attributes = Vec::new();
    while cursor.is("#") {
        let Some(group) = cursor.ahead(1).peek_group(Delimiter::Bracket) else {
            return cursor.ahead(1).expected("`[`").into();
        };
        let whole = cursor.take(2);
        attributes.push(Cursor::inside(group, |inside| {
            let name = inside.name()?;
            let arguments =
                inside.peek_group(Delimiter::Parenthesis).map_or(Vec::new(), |group| flatten(group.stream()));
            inside.take(inside.rest.len());
            Ok(Attribute { name, arguments, tokens: whole.tokens(), place: whole.place() })
        })?);
    }
    attributes.retain(|attribute| !attribute.is_on());
    Ok(attributes)
}

/// Empty if there is none.
pub fn visibility(cursor: &mut Cursor) -> TokenStream {
    // `pub` is a name like any other where nothing follows that it could apply to.
    if !cursor.is_word("pub") || matches!(cursor.rest.get(1), None | Some(TokenTree::Punct(_))) {
        return TokenStream::new();
    }
    let restricted = cursor.ahead(1).peek_group(Delimiter::Parenthesis).is_some_and(|group| {
        let first = group.stream().into_iter().next().map(|first| first.to_string());
        matches!(first.as_deref(), Some("crate" | "self" | "super" | "in"))
    });
    cursor.take(1 + usize::from(restricted)).tokens()
}

/// The rest of `struct Name` or `enum Name`, after the keyword.
pub fn named(attributes: Vec<Attribute>, visibility: TokenStream, cursor: &mut Cursor) -> Parsed<Header> {
    let name = cursor.name()?;
    let Some(name) = name.ident() else {
        return Problem::new(name.span, format!("`{name}` cannot name a type")).into();
    };
    Ok(Header { attributes, visibility, name })
}

/// `#[..] vis struct Name`, up to where its `;` belongs.
pub fn header(cursor: &mut Cursor) -> Parsed<Header> {
    let (attributes, visibility) = (attributes(cursor)?, visibility(cursor));
    if !cursor.eat_word("struct") {
        let problem = Problem::new(cursor.span(), "the macro must begin with its struct");
        return problem.help("write `pub struct Name;` first").into();
    }
    named(attributes, visibility, cursor)
}

impl Attribute {
    /// Has `read` read all the arguments.
    pub fn read<T>(&self, read: impl FnOnce(&mut Cursor) -> Parsed<T>) -> Parsed<T> {
        let mut cursor = Cursor::new(&self.arguments, self.place.last);
        if cursor.is_empty() {
            return Problem::new(self.place, format!("`#[{0}]` needs an argument, as in `#[{0}(..)]`", self.name))
                .into();
        }
        let value = read(&mut cursor)?;
        cursor.finish("`)`").map(|()| value)
    }
}

impl Cursor<'_> {
    /// All that is left.
    pub fn tokens(&self) -> TokenStream {
        self.rest.iter().cloned().concatenate()
    }

    pub fn literal(&mut self) -> Option<Lit> {
        let Some(TokenTree::Literal(literal)) = self.rest.first() else { return None };
        // rustc has reported a malformed literal already, and syn would panic on it.
        let literal = syn::parse_str::<Lit>(&literal.to_string()).ok().filter(|literal| literal.suffix().is_empty())?;
        *self = self.ahead(1);
        Some(literal)
    }

    pub fn string(&mut self) -> Parsed<String> {
        let start = *self;
        match self.literal() {
            Some(Lit::Str(text)) => Ok(text.value()),
            _ => start.expected("a string").into(),
        }
    }

    /// A number too large for `usize` saturates, and so meets the limit of whatever it counts.
    pub fn number(&mut self) -> Parsed<usize> {
        let start = *self;
        match self.literal() {
            Some(Lit::Int(number)) if !number.base10_digits().starts_with('-') => {
                Ok(number.base10_parse().unwrap_or(usize::MAX))
            }
            _ => start.expected("a number").into(),
        }
    }
}
