//! Trees and nodes as text.

use super::{Node, OwnedTree, Tree};
use crate::text::Input;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Formatter};

/// The deepest level that `Display` shows by indenting. Beyond it the output would grow with the square of the depth.
const MAX_INDENT: usize = 40;

/// The node alone, on one line.
impl<K: Copy, I: Input + ?Sized> Debug for Node<'_, '_, K, I> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {:?}", self.name(), self.span())?;
        if self.is_rule() {
            return Ok(());
        } else if self.is_inserted() {
            return formatter.write_str(" inserted");
        }
        let text = self.text().quoted();
        if text == self.name() { Ok(()) } else { write!(formatter, " {text}") }
    }
}

/// The node and all below it, one a line.
impl<K: Copy, I: Input + ?Sized> Display for Node<'_, '_, K, I> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        // The nodes above the one at hand. In their order, each comes after all of its subtree.
        let mut ancestors = Vec::new();
        for node in self.descendants() {
            while ancestors.pop_if(|ancestor| *ancestor <= node.id).is_some() {}
            let depth = ancestors.len();
            let separator = if node == *self { "" } else { "\n" };

            write!(formatter, "{separator}{:indent$}", "", indent = 2 * depth.min(MAX_INDENT))?;
            if depth > MAX_INDENT {
                write!(formatter, "[{depth}] ")?;
            }
            Debug::fmt(&node, formatter)?;
            ancestors.push(node.id);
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

impl<K: Copy, I: Input + ?Sized> Display for OwnedTree<K, I> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.root(), formatter)
    }
}

impl<K: Copy, I: Input + ?Sized> Debug for OwnedTree<K, I> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, formatter)
    }
}
