//! The lossless syntax tree: one array in preorder, so that nothing about it recurses.

mod build;
mod parse;

use build::Builder;
pub(crate) use parse::{TreeOf, parse, recover};

use crate::ground::ids::SymbolId;
use crate::ground::text::Input;
use crate::ground::vocabulary::Vocabulary;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Formatter};
use core::ops::Range;

/// The deepest level that `Display` shows by indenting. Beyond it the output would grow with the square of the depth.
const MAX_INDENT: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Rule,
    Token,
    /// A token that the input does not hold.
    Inserted,
    Skipped,
    /// Text that a repair passed over.
    Deleted,
}

#[derive(Clone, Debug)]
struct Entry {
    symbol: SymbolId,
    role: Role,
    span: Range<usize>,
    /// The root is its own.
    parent: usize,
    /// The index after that of its last descendant.
    next: usize,
}

/// A syntax tree that holds every byte of its input. `K` is the grammar's `enum Kind`, if it has one.
///
/// `Display` writes one node a line.
pub struct Tree<'i, K: 'static = (), I: ?Sized = str> {
    vocabulary: &'static Vocabulary<'static>,
    kinds: &'static [Option<K>],
    input: &'i I,
    entries: Vec<Entry>,
}

/// A rule, a token or a stretch of skipped text in a [`Tree`].
pub struct Node<'t, 'i, K: 'static = (), I: ?Sized = str> {
    tree: &'t Tree<'i, K, I>,
    index: usize,
}

impl<'i, K: Copy, I: Input + ?Sized> Tree<'i, K, I> {
    /// The node of the entry's rule. It covers all the input.
    pub fn root(&self) -> Node<'_, 'i, K, I> {
        Node { tree: self, index: 0 }
    }
}

impl<'t, 'i, K: Copy, I: Input + ?Sized> Node<'t, 'i, K, I> {
    fn entry(&self) -> &'t Entry {
        &self.tree.entries[self.index]
    }

    /// The name of the rule or token, a literal in double quotes, `skip`, or `ERROR`.
    pub fn name(&self) -> &'static str {
        if self.is_skipped() { "skip" } else { self.tree.vocabulary.name(self.entry().symbol) }
    }

    /// Its variant of the grammar's `enum Kind`. A literal or skipped text has none.
    pub fn kind(&self) -> Option<K> {
        *self.tree.kinds.get(self.entry().symbol.index())?
    }

    /// Its bytes in the input. Those of a rule run from its first token to its last.
    ///
    /// A rule that has no token sits where it stands among the leaves. If its action names `span`, it has the span which
    /// that sees, at the end of the symbol before it, even where skipped text lies between there and its parent.
    pub fn span(&self) -> Range<usize> {
        self.entry().span.clone()
    }

    /// The text of its span.
    pub fn text(&self) -> &'i I {
        self.tree.input.slice(self.span())
    }

    /// Whether it is a rule, or a symbol that a rewriting rule made.
    pub fn is_rule(&self) -> bool {
        self.entry().role == Role::Rule
    }

    /// Whether it is a token.
    pub fn is_token(&self) -> bool {
        matches!(self.entry().role, Role::Token | Role::Inserted)
    }

    /// Whether it is a token that was put in and has no text in the input.
    pub fn is_inserted(&self) -> bool {
        self.entry().role == Role::Inserted
    }

    /// Whether it is text between tokens.
    pub fn is_skipped(&self) -> bool {
        self.entry().role == Role::Skipped
    }

    /// Whether it is text that a repair passed over or an error alternative took.
    pub fn is_error(&self) -> bool {
        self.entry().symbol == SymbolId::ERROR
    }

    /// The node that it is a child of.
    pub fn parent(&self) -> Option<Self> {
        (self.index > 0).then(|| Node { index: self.entry().parent, ..*self })
    }

    /// Its children in the order of the input, skipped text included.
    pub fn children(&self) -> impl Iterator<Item = Self> + Clone + use<'t, 'i, K, I> {
        let (tree, end) = (self.tree, self.entry().next);
        let node = move |index| (index < end).then_some(Node { tree, index });
        core::iter::successors(node(self.index + 1), move |child| node(child.entry().next))
    }

    /// The node and all below it, each before its children.
    pub fn descendants(&self) -> impl DoubleEndedIterator<Item = Self> + Clone + use<'t, 'i, K, I> {
        let tree = self.tree;
        (self.index..self.entry().next).map(move |index| Node { tree, index })
    }

    /// The tokens and skipped text below it. Their texts, end to end, are its own.
    pub fn leaves(&self) -> impl DoubleEndedIterator<Item = Self> + Clone + use<'t, 'i, K, I> {
        self.descendants().filter(|node| !node.is_rule())
    }
}

impl<K, I: ?Sized> Clone for Tree<'_, K, I> {
    fn clone(&self) -> Self {
        Tree { entries: self.entries.clone(), ..*self }
    }
}

impl<K, I: ?Sized> Clone for Node<'_, '_, K, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K, I: ?Sized> Copy for Node<'_, '_, K, I> {}

/// The node alone, on one line.
impl<K: Copy, I: Input + ?Sized> Debug for Node<'_, '_, K, I> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {:?}", self.name(), self.span())?;
        match self.entry().role {
            Role::Rule => Ok(()),
            Role::Inserted => formatter.write_str(" inserted"),
            Role::Token | Role::Skipped | Role::Deleted => {
                let text = self.text().quoted();
                if text == self.name() { Ok(()) } else { write!(formatter, " {text}") }
            }
        }
    }
}

/// The node and all below it, one a line.
impl<K: Copy, I: Input + ?Sized> Display for Node<'_, '_, K, I> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let mut ends = Vec::new();
        for node in self.descendants() {
            while ends.pop_if(|end| *end <= node.index).is_some() {}
            let (depth, separator) = (ends.len(), if node.index == self.index { "" } else { "\n" });
            write!(formatter, "{separator}{:indent$}", "", indent = 2 * depth.min(MAX_INDENT))?;
            if depth > MAX_INDENT {
                write!(formatter, "[{depth}] ")?;
            }
            Debug::fmt(&node, formatter)?;
            ends.push(node.entry().next);
        }
        Ok(())
    }
}

impl<K: Copy, I: Input + ?Sized> Display for Tree<'_, K, I> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.root(), formatter)
    }
}

impl<K: Copy, I: Input + ?Sized> Debug for Tree<'_, K, I> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, formatter)
    }
}
