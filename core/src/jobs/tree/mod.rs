//! The lossless syntax tree: one array, written as the parser goes, so that nothing about it recurses.

mod build;
mod drafts;
mod entry;
mod fields;
mod gaps;
mod node;
mod node_id;
mod parse;
mod print;
mod runs;
mod structure;
mod write;

use build::Builder;
pub use node::Node;
pub(crate) use parse::{TreeOf, parse, parse_tokens, recover};

use crate::text::Input;
use core::ops::Range;
use node_id::NodeId;
use structure::{Navigator, Structure};

/// All of a tree but its text.
struct Contents<K: 'static> {
    structure: Structure,
    kinds: &'static [Option<K>],
}

/// A syntax tree that holds every byte of its input. `K` is the grammar's `enum Kind`, if it has one.
///
/// `Display` writes one node a line.
pub struct Tree<'i, K: 'static = (), I: ?Sized = str> {
    contents: Contents<K>,
    input: &'i I,
}

/// A [`Tree`] with its own copy of the input. The text of its nodes borrows from it.
pub struct OwnedTree<K: 'static = (), I: Input + ?Sized = str> {
    contents: Contents<K>,
    input: I::Owned,
}

impl<K> Contents<K> {
    fn node<'i, I: ?Sized>(&self, input: &'i I, id: NodeId) -> Node<'_, 'i, K, I> {
        Node { contents: self, input, id }
    }

    #[inline]
    fn navigator<'i, I: Input + ?Sized>(&self, input: &'i I) -> Navigator<'_, 'i> {
        Navigator { structure: &self.structure, text: input.raw(), is_utf8: I::IS_TEXT }
    }
}

impl<'i, K: Copy, I: Input + ?Sized> Tree<'i, K, I> {
    /// The node of the entry's rule. It covers all the input.
    pub fn root(&self) -> Node<'_, 'i, K, I> {
        self.contents.node(self.input, self.contents.structure.root())
    }

    /// The leaf that holds the byte at `offset`: a token, skipped text or an error. `None` from the end of the input on.
    ///
    /// It takes time logarithmic in the size of the tree.
    pub fn token_at(&self, offset: usize) -> Option<Node<'_, 'i, K, I>> {
        Some(self.contents.node(self.input, self.contents.navigator(self.input).leaf_at(offset)?))
    }

    /// The smallest node that holds `range`, and of several with one span the lowest. `None` unless it lies in the input.
    ///
    /// An empty range gets the leaf after it, or at the end of the input the one before.
    pub fn covering(&self, range: Range<usize>) -> Option<Node<'_, 'i, K, I>> {
        Some(self.contents.node(self.input, self.contents.navigator(self.input).covering(range)?))
    }

    /// How many entries hold its nodes. Tests tell by this that a run has been taken.
    #[doc(hidden)]
    pub fn __entries(&self) -> usize {
        self.contents.structure.entries.last()
    }

    /// The same tree with a copy of the input, to keep or to send to another thread.
    pub fn into_owned(self) -> OwnedTree<K, I> {
        OwnedTree { contents: self.contents, input: copy(self.input) }
    }
}

impl<K: Copy, I: Input + ?Sized> OwnedTree<K, I> {
    /// As [`Tree::root`].
    pub fn root(&self) -> Node<'_, '_, K, I> {
        self.contents.node(&self.input, self.contents.structure.root())
    }

    /// As [`Tree::token_at`].
    pub fn token_at(&self, offset: usize) -> Option<Node<'_, '_, K, I>> {
        Some(self.contents.node(&self.input, self.contents.navigator::<I>(&self.input).leaf_at(offset)?))
    }

    /// As [`Tree::covering`].
    pub fn covering(&self, range: Range<usize>) -> Option<Node<'_, '_, K, I>> {
        Some(self.contents.node(&self.input, self.contents.navigator::<I>(&self.input).covering(range)?))
    }
}

fn copy<I: Input + ?Sized>(input: &I) -> I::Owned {
    let mut owned = I::Owned::default();
    input.append_to(&mut owned);
    owned
}

impl<K> Clone for Contents<K> {
    fn clone(&self) -> Self {
        Contents { structure: self.structure.clone(), kinds: self.kinds }
    }
}

impl<K, I: ?Sized> Clone for Tree<'_, K, I> {
    fn clone(&self) -> Self {
        Tree { contents: self.contents.clone(), input: self.input }
    }
}

impl<K, I: Input + ?Sized> Clone for OwnedTree<K, I> {
    fn clone(&self) -> Self {
        OwnedTree { contents: self.contents.clone(), input: copy::<I>(&self.input) }
    }
}
