//! The Rust in a grammar: types and blocks. They pass through as tokens, with their spans.

use super::{Attribute, Cursor, map_tokens};
use crate::diagnostic::{Parsed, Place, Problem};
use bistack_automata::util::CollectVec;
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::ToTokens;

/// syn parses types by recursion, which this many tokens cannot overflow.
const MAX_TYPE_TOKENS: usize = 200;

/// A Rust type. Two are the same if they are spelled the same.
#[derive(Clone, Debug)]
pub struct Type {
    pub tokens: TokenStream,
    pub spelling: String,
    pub place: Place,
}

impl Type {
    pub fn new(tokens: TokenStream, place: Place) -> Self {
        Type { spelling: tokens.to_string().split_whitespace().concatenate(), tokens, place }
    }

    /// Reads all of `cursor` as a type.
    pub fn parse(cursor: Cursor) -> Parsed<Type> {
        let tokens: TokenStream = cursor.rest.iter().cloned().concatenate();
        if is_too_long(tokens.clone()) {
            return Problem::new(cursor.place(), "this type is too long").help("give it a name with `type`").into();
        }
        match syn::parse2::<syn::Type>(tokens.clone()) {
            Ok(_) => Ok(Type::new(tokens, cursor.place())),
            Err(_) if cursor.is_empty() => cursor.expected("a type").into(),
            Err(_) => Problem::new(cursor.place(), "this is not a Rust type").into(),
        }
    }

    /// The first lifetime in it that is neither built in nor `declared`.
    pub fn unknown_lifetime(&self, declared: &[Ident]) -> Option<Ident> {
        let mut unknown = None;
        visit(self.tokens.clone(), &mut |before, token| {
            if let TokenTree::Ident(name) = token
                && before.last().is_some_and(|mark| is_punct(mark, '\''))
                && !(name == "input" || name == "static" || name == "_" || declared.contains(name))
            {
                unknown.get_or_insert_with(|| name.clone());
            }
        });
        unknown.filter(|_| !self.mentions("for"))
    }

    /// Its tokens, with the lifetime `new` in place of `old`.
    pub fn with_lifetime(&self, old: &str, new: &str) -> TokenStream {
        map_tokens(self.tokens.clone(), &mut |at| {
            let is_old = at.is("'") && at.ahead(1).is_word(old);
            is_old.then(|| syn::Lifetime::new(&format!("'{new}"), at.take(2).rest[1].span()).into_token_stream())
        })
    }

    pub fn unit(place: Place) -> Self {
        Type { tokens: quote::quote!(()), spelling: "()".into(), place }
    }

    /// The type as people write it.
    pub fn readable(&self) -> String {
        let tight = [(" <", "<"), ("< ", "<"), (" >", ">"), (" ,", ","), ("& ", "&"), (" ::", "::"), (":: ", "::")];
        tight.iter().fold(self.tokens.to_string(), |text, (loose, tight)| text.replace(loose, tight))
    }

    /// `T`, if this is spelled `name<T>`.
    pub fn argument_of(&self, name: &str) -> Option<Type> {
        let tokens = self.tokens.clone().into_iter().collect_vec();
        let [TokenTree::Ident(outer), open, inner @ .., close] = &*tokens else { return None };
        let is_that = outer == name && is_punct(open, '<') && is_punct(close, '>');
        let is_complete = inner.last().is_some_and(|last| !is_punct(last, ','));
        (is_that && is_complete).then(|| Type::new(inner.iter().cloned().concatenate(), self.place))
    }

    pub fn is_unit(&self) -> bool {
        self.spelling == "()"
    }

    pub fn borrows_input(&self) -> bool {
        self.spelling.contains("'input")
    }

    pub fn mentions(&self, name: &str) -> bool {
        let mut is_there = false;
        visit(self.tokens.clone(), &mut |_, token| {
            is_there |= matches!(token, TokenTree::Ident(ident) if ident == name)
        });
        is_there
    }
}

impl ToTokens for Type {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
    }
}

/// A Rust block, with what is known of it without parsing it.
#[derive(Clone, Debug)]
pub struct Block {
    pub group: Group,
    /// The names that the macro can provide and the block uses, each spanned as the block would resolve it.
    used: Vec<Ident>,
    /// Whether it may leave early: it has `?` or `return`, or calls a macro that might hide one.
    pub may_return: bool,
    /// The lint levels of the item and the alternatives that it is written in, the outermost first.
    pub lints: Vec<TokenStream>,
}

impl Block {
    const PROVIDED: [&str; 5] = ["text", "span", "state", "scanner", "rest"];

    pub fn new(group: Group) -> Self {
        let (mut used, mut may_return) = (Vec::<Ident>::new(), false);
        let mut note = |name: &str, span: Span| {
            if used.iter().all(|known| known != name) {
                used.push(Ident::new(name, span));
            }
        };
        visit(group.stream(), &mut |before, token| match token {
            TokenTree::Ident(ident) => {
                let (word, is_dot) = (ident.to_string(), |token: &TokenTree| is_punct(token, '.'));
                let is_member = before.last().is_some_and(is_dot) && !before.iter().nth_back(1).is_some_and(is_dot);
                may_return |= matches!(&*word, "return" | "break" | "continue");
                if Self::PROVIDED.contains(&&*word) && !is_member {
                    note(&word, ident.span());
                }
            }
            TokenTree::Literal(literal) => {
                let text = literal.to_string();
                let is_formatted = |name: &&str| text.split('{').skip(1).any(|inside| inside.starts_with(name));
                Self::PROVIDED.into_iter().filter(is_formatted).for_each(|name| note(name, literal.span()));
            }
            TokenTree::Punct(punct) => may_return |= punct.as_char() == '?',
            TokenTree::Group(_) => may_return |= calls_unknown_macro(before),
        });
        Block { group, used, may_return, lints: Vec::new() }
    }

    /// The block as a part of what has `attributes`.
    pub fn under(self, attributes: &[Attribute]) -> Self {
        Block { lints: Attribute::lints(attributes).collect_vec(), ..self }
    }

    /// Reads the block that must follow `after`.
    pub fn parse(cursor: &mut Cursor, after: &str) -> Parsed<Block> {
        match cursor.group(Delimiter::Brace) {
            Some(group) => Ok(Block::new(group.clone())),
            None => {
                cursor.expected(&format!("a block after `{after}`")).help(format!("write `{after} {{ .. }}`")).into()
            }
        }
    }

    /// The identifier by which the block would see `name`, if it uses that.
    pub fn uses(&self, name: &str) -> Option<&Ident> {
        self.used.iter().find(|ident| *ident == name)
    }

    /// Whether it has `scanner.method` in it, or a call on `scanner` that someone is still typing.
    ///
    /// An editor can offer the method only if the code is already written for it.
    pub fn calls_scanner(&self, method: &str) -> bool {
        let mut is_called = false;
        map_tokens(self.group.stream(), &mut |at| {
            if at.is_word("scanner") && at.ahead(1).is(".") && !at.ahead(1).is("..") {
                let has_arguments = at.ahead(3).peek_group(Delimiter::Parenthesis).is_some() || at.ahead(3).is("::");
                is_called |= at.ahead(2).is_word(method) || !has_arguments;
            }
            None
        });
        is_called
    }

    pub fn is_empty(&self) -> bool {
        self.group.stream().is_empty()
    }
}

/// Whether a group after the tokens `before` holds the arguments of a macro that is not known never to return.
fn calls_unknown_macro(before: &[TokenTree]) -> bool {
    /// After these, `!` negates.
    const KEYWORDS: &str = "if in match mut while";
    /// The macros of the standard library that actions are likely to call.
    const KNOWN: &str = "assert assert_eq assert_ne cfg concat dbg debug_assert debug_assert_eq debug_assert_ne eprint eprintln \
        format format_args matches panic print println stringify todo unimplemented unreachable vec write writeln";

    let [path @ .., name, mark] = before else { return false };
    if !is_punct(mark, '!') {
        return false;
    }
    // A name that another macro has passed on is in an invisible group.
    let TokenTree::Ident(name) = name else {
        return matches!(name, TokenTree::Group(group) if group.delimiter() == Delimiter::None);
    };
    let is_of_other_crate = match path {
        [.., root, first, second] if is_punct(first, ':') && is_punct(second, ':') => {
            !matches!(&*root.to_string(), "std" | "core" | "alloc")
        }
        _ => false,
    };
    is_of_other_crate || !KEYWORDS.split(' ').chain(KNOWN.split(' ')).any(|word| name == word)
}

/// Whether syn cannot be trusted with `tokens`.
pub(super) fn is_too_long(tokens: TokenStream) -> bool {
    let mut count = 0;
    visit(tokens, &mut |_, _| count += 1);
    count > MAX_TYPE_TOKENS
}

fn is_punct(token: &TokenTree, character: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == character)
}

/// Calls `see` with each token at any depth, after those before it in its group.
fn visit(stream: TokenStream, see: &mut dyn FnMut(&[TokenTree], &TokenTree)) {
    let tokens = stream.into_iter().collect_vec();
    for (index, token) in tokens.iter().enumerate() {
        see(&tokens[..index], token);
        if let TokenTree::Group(group) = token {
            visit(group.stream(), see);
        }
    }
}
