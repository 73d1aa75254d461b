//! A node, as users see it.

use super::Contents;
use super::entry::Role;
use super::node_id::NodeId;
use super::structure::{Navigator, Preorder};
use crate::grammar::Fields;
use crate::text::Input;
use bistack_formats::ids::SymbolId;
use core::hash::{Hash, Hasher};
use core::iter::successors;
use core::ops::Range;

/// A rule, a token or a stretch of skipped text in a [`Tree`](super::Tree).
///
/// Two nodes are equal if they are the same node of the same tree.
pub struct Node<'t, 'i, K: 'static = (), I: ?Sized = str> {
    pub(super) contents: &'t Contents<K>,
    pub(super) input: &'i I,
    pub(super) id: NodeId,
}

impl<'t, 'i, K: Copy, I: Input + ?Sized> Node<'t, 'i, K, I> {
    fn navigator(&self) -> Navigator<'t, 'i> {
        self.contents.navigator(self.input)
    }

    fn at(self, id: NodeId) -> Self {
        Node { id, ..self }
    }

    fn symbol(&self) -> SymbolId {
        self.navigator().symbol(self.id)
    }

    /// The name of the rule, token or skip, a literal in double quotes, `skip` for a skip with no name, or `ERROR`.
    pub fn name(&self) -> &'static str {
        self.contents.structure.tables.vocabulary.name_of_leaf(self.symbol(), self.is_skipped())
    }

    /// Its variant of the grammar's `enum Kind`. A literal or a skip with no name has none.
    pub fn kind(&self) -> Option<K> {
        *self.contents.kinds.get(self.symbol().index())?
    }

    /// Its bytes in the input. Those of a rule run from its first token to its last.
    ///
    /// A rule that has no token sits where it stands among the leaves. If its action names `span`, it has the span which
    /// that sees, at the end of the symbol before it, even where skipped text lies between there and its parent.
    pub fn span(&self) -> Range<usize> {
        self.navigator().span(self.id)
    }

    /// The text of its span.
    pub fn text(&self) -> &'i I {
        self.input.slice(self.span())
    }

    /// Whether it is a rule, or a symbol that a rewriting rule made.
    pub fn is_rule(&self) -> bool {
        self.navigator().is_rule(self.id)
    }

    /// Whether it is a token.
    pub fn is_token(&self) -> bool {
        self.navigator().is_token(self.id)
    }

    /// Whether it is a token that was put in and has no text in the input.
    pub fn is_inserted(&self) -> bool {
        self.navigator().is(self.id.index(), Role::Inserted)
    }

    /// Whether it is text between tokens.
    pub fn is_skipped(&self) -> bool {
        self.navigator().is(self.id.index(), Role::Gap) && !self.navigator().is_deleted(self.id)
    }

    /// Whether it is text that a repair passed over or an error alternative took.
    pub fn is_error(&self) -> bool {
        self.symbol() == SymbolId::ERROR
    }

    /// The node that it is a child of.
    pub fn parent(&self) -> Option<Self> {
        self.navigator().parent(self.id).map(|id| self.at(id))
    }

    /// Its parent, the parent of that, and so on up to the root.
    pub fn ancestors(&self) -> impl Iterator<Item = Self> + Clone + use<'t, 'i, K, I> {
        successors(self.parent(), Self::parent)
    }

    /// The child of its parent that comes after it, which may be skipped text.
    #[inline]
    pub fn next_sibling(&self) -> Option<Self> {
        self.navigator().next_sibling(self.id).map(|id| self.at(id))
    }

    /// The child of its parent that comes before it, which may be skipped text.
    pub fn previous_sibling(&self) -> Option<Self> {
        self.navigator().previous_sibling(self.id).map(|id| self.at(id))
    }

    /// Its children in the order of the input, skipped text included.
    #[inline]
    pub fn children(&self) -> impl Iterator<Item = Self> + Clone + use<'t, 'i, K, I> {
        let first = self.navigator().first_child(self.id);
        successors(first.map(|id| self.at(id)), Self::next_sibling)
    }

    /// The node and all below it, each before its children.
    pub fn descendants(&self) -> impl DoubleEndedIterator<Item = Self> + Clone + use<'t, 'i, K, I> {
        let node = *self;
        Preorder::new(self.navigator(), self.id).map(move |id| node.at(id))
    }

    /// The tokens and skipped text below it. Their texts, end to end, are its own.
    pub fn leaves(&self) -> impl DoubleEndedIterator<Item = Self> + Clone + use<'t, 'i, K, I> {
        self.descendants().filter(|node| !node.is_rule())
    }

    /// The first of its [`fields`](Node::fields) of this name.
    pub fn field(&self, name: &str) -> Option<Self> {
        self.fields(name).next()
    }

    /// The children that its alternative binds to `name`, in the order of the input.
    ///
    /// Those are all the tokens and rules that the bound part has matched, but for the separators of a list. There are none
    /// if the alternative has no such binding. A call takes time linear in the number of children.
    pub fn fields(&self, name: &str) -> impl DoubleEndedIterator<Item = Self> + Clone + use<'t, 'i, K, I> {
        let node = *self;
        self.navigator().bound_children(self.id, name).into_iter().map(move |id| node.at(id))
    }

    /// The number of its symbol, if it is a rule of the grammar that has these `fields`. Views ask this.
    #[doc(hidden)]
    pub fn __rule_in(&self, fields: &Fields) -> Option<usize> {
        (self.is_rule() && self.contents.structure.fields.is(fields)).then(|| self.symbol().index())
    }
}

impl<K, I: ?Sized> Clone for Node<'_, '_, K, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K, I: ?Sized> Copy for Node<'_, '_, K, I> {}

impl<K, I: ?Sized> PartialEq for Node<'_, '_, K, I> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.contents, other.contents) && self.id == other.id
    }
}

impl<K, I: ?Sized> Eq for Node<'_, '_, K, I> {}

impl<K, I: ?Sized> Hash for Node<'_, '_, K, I> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.id.hash(hasher);
    }
}
