//! A position in a list of tokens.

use super::Name;
use crate::diagnostic::{Parsed, Place, Problem};
use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};

/// How deep brackets may nest anywhere in a macro call, so that all later code can recurse on them.
const MAX_BRACKETS: usize = 128;

/// The top level of `stream`, once its brackets are known not to nest too deeply.
pub fn shallow(stream: TokenStream) -> Parsed<Vec<TokenTree>> {
    let tokens = flatten(stream);
    let mut item = None;
    for token in &tokens {
        match token {
            TokenTree::Ident(ident) if ident != "pub" => _ = item.get_or_insert(ident),
            TokenTree::Punct(punct) if punct.as_char() == ';' => item = None,
            TokenTree::Group(group) if is_too_deep(group) => {
                let item = item.map_or(String::new(), |item| format!(" of `{item}`"));
                return Problem::new(
                    group.span_open(),
                    format!("the brackets{item} nest more than {MAX_BRACKETS} deep"),
                )
                .help("move the inner part into a rule or a function of its own")
                .into();
            }
            _ => {}
        }
    }
    Ok(tokens)
}

fn is_too_deep(group: &Group) -> bool {
    let mut open = vec![group.stream().into_iter()];
    while let Some(innermost) = open.last_mut() {
        match innermost.next() {
            Some(TokenTree::Group(_)) if open.len() == MAX_BRACKETS => return true,
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter()),
            Some(_) => {}
            None => _ = open.pop(),
        }
    }
    false
}

/// The tokens of `stream`, without the invisible groups that `macro_rules!` puts around its arguments.
pub fn flatten(stream: TokenStream) -> Vec<TokenTree> {
    let (mut tokens, mut open) = (Vec::new(), vec![stream.into_iter()]);
    while let Some(innermost) = open.last_mut() {
        match innermost.next() {
            Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::None => {
                open.push(group.stream().into_iter())
            }
            Some(token) => tokens.push(token),
            None => _ = open.pop(),
        }
    }
    tokens
}

/// The tokens that are still to be read.
#[derive(Clone, Copy, Debug)]
pub struct Cursor<'t> {
    pub rest: &'t [TokenTree],
    /// What an error points at once there are none.
    pub end: Span,
}

impl<'t> Cursor<'t> {
    pub fn new(rest: &'t [TokenTree], end: Span) -> Self {
        Cursor { rest, end }
    }

    /// Has `read` read all that is inside `group`.
    pub fn inside<T>(group: &Group, read: impl FnOnce(&mut Cursor) -> Parsed<T>) -> Parsed<T> {
        let tokens = flatten(group.stream());
        let mut cursor = Cursor::new(&tokens, group.span_close());
        let value = read(&mut cursor)?;
        cursor.finish("the closing bracket").map(|()| value)
    }

    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    /// The span of the next token.
    pub fn span(&self) -> Span {
        self.rest.first().map_or(self.end, TokenTree::span)
    }

    /// The place of all that is left.
    pub fn place(&self) -> Place {
        Place::of(self.rest, self.end)
    }

    /// The place of what has been read since `start`.
    pub fn since(&self, start: Cursor) -> Place {
        Place::of(&start.rest[..start.rest.len() - self.rest.len()], self.span())
    }

    /// A cursor `count` tokens further on.
    pub fn ahead(&self, count: usize) -> Self {
        Cursor { rest: self.rest.get(count..).unwrap_or_default(), end: self.end }
    }

    /// Takes the next `count` tokens, as a cursor of their own.
    pub fn take(&mut self, count: usize) -> Self {
        let taken = &self.rest[..count];
        *self = self.ahead(count);
        Cursor::new(taken, self.span())
    }

    /// How many tokens come before the first place that `is_it`.
    pub fn find(&self, is_it: impl Fn(Cursor) -> bool) -> Option<usize> {
        (0..self.rest.len()).find(|&count| is_it(self.ahead(count)))
    }

    /// Takes the tokens before the first place that `is_end`, or all.
    pub fn take_until(&mut self, is_end: impl Fn(Cursor) -> bool) -> Self {
        self.take(self.find(is_end).unwrap_or(self.rest.len()))
    }

    /// Whether the ASCII operator `text` comes next.
    pub fn is(&self, text: &str) -> bool {
        // These two are no Rust operators, so `macro_rules!` does not keep their halves together.
        let (may_part, text, mut index) = (text == "**" || text == "++", text.as_bytes(), 0);
        while index < text.len() {
            let Some(TokenTree::Punct(punct)) = self.rest.get(index) else { return false };
            if punct.as_char() != text[index] as char
                || index + 1 < text.len() && !may_part && punct.spacing() == Spacing::Alone
            {
                return false;
            }
            index += 1;
        }
        true
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let is_next = self.is(text);
        *self = self.ahead(if is_next { text.len() } else { 0 });
        is_next
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { self.expected(&format!("`{text}`")).into() }
    }

    pub fn is_name(&self) -> bool {
        matches!(self.rest.first(), Some(TokenTree::Ident(_)))
    }

    pub fn is_literal(&self) -> bool {
        matches!(self.rest.first(), Some(TokenTree::Literal(_)))
    }

    pub fn is_word(&self, word: &str) -> bool {
        matches!(self.rest.first(), Some(TokenTree::Ident(ident)) if ident == word)
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        let is_next = self.is_word(word);
        *self = self.ahead(is_next.into());
        is_next
    }

    pub fn name(&mut self) -> Parsed<Name> {
        let Some(TokenTree::Ident(ident)) = self.rest.first() else { return self.expected("a name").into() };
        *self = self.ahead(1);
        Ok(Name::new(ident))
    }

    /// The next token, if it is a group in these brackets.
    pub fn peek_group(&self, delimiter: Delimiter) -> Option<&'t Group> {
        match self.rest.first() {
            Some(TokenTree::Group(group)) if group.delimiter() == delimiter => Some(group),
            _ => None,
        }
    }

    pub fn group(&mut self, delimiter: Delimiter) -> Option<&'t Group> {
        self.peek_group(delimiter).inspect(|_| *self = self.ahead(1))
    }

    /// Reads items with commas between them, and perhaps one after, up to the end.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.is_empty() {
            items.push(item(self)?);
            if !self.is_empty() {
                self.expect(",")?;
            }
        }
        Ok(items)
    }

    /// Fails unless all is read. `wanted` says what should have come.
    pub fn finish(&self, wanted: &str) -> Parsed<()> {
        if self.is_empty() { Ok(()) } else { self.expected(wanted).into() }
    }

    pub fn expected(&self, wanted: &str) -> Problem {
        let operator = ["<-", "=>", "->", "..=", "..", "::"].into_iter().find(|operator| self.is(operator));
        let found = match (operator, self.rest.first()) {
            (Some(operator), _) => operator.to_owned(),
            (_, Some(TokenTree::Group(group))) if group.delimiter() != Delimiter::None => {
                Group::new(group.delimiter(), TokenStream::new()).to_string()[..1].to_owned()
            }
            (_, Some(token)) => token.to_string(),
            (_, None) => return Problem::new(self.end, format!("expected {wanted} before this")),
        };
        let place = Place::of(&self.rest[..operator.map_or(1, str::len)], self.end);
        Problem::new(place, format!("expected {wanted}, found `{found}`"))
    }
}
