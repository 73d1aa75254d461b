//! The items of a grammar, as written.

use super::{Alternative, Block, Expr, Generics, Type};
use crate::diagnostic::Place;
use bistack_automata::grammar::Associativity;
use bistack_automata::util::Set;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};

/// An identifier, without its `r#`.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

impl Name {
    pub fn new(ident: &Ident) -> Self {
        Name { text: syn::ext::IdentExt::unraw(ident).to_string(), span: ident.span() }
    }

    /// The name as Rust must spell it, unless it is one of the few keywords that cannot be raw.
    pub fn ident(&self) -> Option<Ident> {
        let is_reserved = matches!(&*self.text, "_" | "self" | "Self" | "super" | "crate" | "$crate");
        (!is_reserved).then(|| Ident::new_raw(&self.text, self.span))
    }
}

impl std::fmt::Display for Name {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.text)
    }
}

/// `#[name]`, `#[name(..)]` or `#[name = ..]`.
#[derive(Clone, Debug)]
pub struct Attribute {
    pub name: Name,
    /// What stands in the round brackets.
    pub arguments: Vec<TokenTree>,
    /// All of it, for those that are passed on.
    pub tokens: TokenStream,
    pub place: Place,
}

impl Attribute {
    pub fn is_lint(&self) -> bool {
        matches!(&*self.name.text, "allow" | "warn" | "deny" | "forbid" | "expect")
    }

    /// The lint levels among `attributes`.
    pub fn lints(attributes: &[Attribute]) -> impl Iterator<Item = TokenStream> {
        attributes.iter().filter(|attribute| attribute.is_lint()).map(|lint| lint.tokens.clone())
    }
}

/// `#[..] vis struct Name;` or `#[..] vis enum Name;`.
#[derive(Debug)]
pub struct Header {
    pub attributes: Vec<Attribute>,
    pub visibility: TokenStream,
    pub name: Ident,
}

/// A whole macro call. Each list is in the order written.
#[derive(Debug)]
pub struct Source {
    pub header: Header,
    /// Whether the header has `#[bytes]`, which changes what literals mean.
    pub bytes: bool,
    pub items: Items,
}

#[derive(Debug, Default)]
pub struct Items {
    /// Those of the struct.
    pub generics: Option<Generics>,
    /// An inner term comes before the class that holds it.
    pub classes: Vec<Class>,
    pub fragments: Vec<Fragment>,
    pub tokens: Vec<TokenItem>,
    /// The modes after the one in which scanning starts.
    pub modes: Vec<Name>,
    pub reserved: Vec<Expr>,
    pub end_hooks: Vec<Block>,
    pub levels: Vec<Level>,
    pub rules: Vec<RuleItem>,
    /// The patterns of a `patterns!`.
    pub wanted: Vec<Wanted>,
    pub types: Vec<(Name, Type)>,
    pub kinds: Vec<Header>,
    /// Each `mod name;`.
    pub views: Vec<Header>,
    /// The names in items that could not be read. They may have been defined or used there.
    pub unread: Set<String>,
    /// The names in shared rules. Another grammar may use them.
    pub shared: Set<String>,
    /// The names in items of which `#[cfg]` has switched off all or a part. Another build may define or use them.
    pub switched: Set<String>,
}

#[derive(Debug)]
pub enum Wanted {
    Pattern(Expr),
    /// `include_lines!`, with its path.
    Lines(String, Place),
}

#[derive(Debug)]
pub struct Class {
    pub attributes: Vec<Attribute>,
    pub name: Name,
    pub members: Vec<Expr>,
    pub is_inner: bool,
}

#[derive(Debug)]
pub struct Fragment {
    pub name: Name,
    pub pattern: Expr,
}

/// `token ..;` or `skip ..;`.
#[derive(Debug)]
pub struct TokenItem {
    pub attributes: Vec<Attribute>,
    /// 0, or one more than an index into [`Items::modes`].
    pub mode: usize,
    pub subject: Subject,
    /// That of `skip Name <- ..;`.
    pub skip_name: Option<Name>,
    pub ty: Option<Type>,
    pub pattern: Option<Expr>,
    /// The Rust pattern that finds it in a `type Token`.
    pub foreign: Option<TokenStream>,
    pub read_on: Option<Block>,
    pub guard: Option<Block>,
    pub hook: Option<Block>,
    pub action: Option<Block>,
    /// Whether a part of it could not be read.
    pub is_broken: bool,
    pub place: Place,
}

impl TokenItem {
    /// The name of a named token or skip.
    pub fn name(&self) -> Option<&Name> {
        if let Subject::Named(name) = &self.subject { Some(name) } else { self.skip_name.as_ref() }
    }
}

#[derive(Debug)]
pub enum Subject {
    Named(Name),
    Literal(Expr),
    Skip,
}

/// A line of `precedence { .. }`.
#[derive(Debug)]
pub struct Level {
    pub attributes: Vec<Attribute>,
    pub associativity: Associativity,
    pub members: Vec<Expr>,
    pub place: Place,
}

#[derive(Debug)]
pub struct RuleItem {
    pub attributes: Vec<Attribute>,
    /// Empty unless the rule is an entry.
    pub visibility: TokenStream,
    pub head: HeadItem,
    pub alternatives: Vec<Alternative>,
    /// What it is written as, if that is no rule.
    pub lexical: Option<LexicalRule>,
}

/// A rule that stands for skips, in a grammar with no scanner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LexicalRule {
    /// Any one skip.
    Skip,
    NamedSkip,
    Fragment,
}

#[derive(Debug)]
pub enum HeadItem {
    Name {
        name: Name,
        parameters: Vec<Name>,
        ty: Option<Type>,
    },
    /// The head of a context rule or a rewriting rule.
    Long(Vec<Expr>),
}
