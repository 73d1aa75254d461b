//! The tables of a `patterns!`.

/// How many bytes of each pattern a prefilter looks at.
pub const DEPTH: usize = 4;

/// A prefilter. The patterns are dealt into eight buckets. For each of the first bytes, this has the buckets that allow
/// it, by its low half and by its high half.
pub type Halves = [[[u8; 16]; 2]; DEPTH];

/// How many bytes each walk reads, where several run side by side. No word may be longer than a quarter of this.
pub const LANE: usize = 256;

crate::table_format! {
    /// A trie in breadth-first order, so that the children of a node are neighbours.
    pub struct Links;
    /// Writes [`Links`].
    pub struct LinksWriter;
    numbers {
        /// The class of the bytes that are in no word.
        foreign,
    }
    sections {
        /// The class of each byte.
        classes,
        /// For each class, the child of the root, or the root.
        roots,
        /// For each node its first child, and then the number of nodes.
        children,
        /// For each node, the class that leads to it. They ascend among siblings.
        labels,
        /// For each node, that of the longest proper suffix of its text.
        failures,
        /// For each node, its list of outputs.
        outputs,
        /// Those lists.
        lists,
    }
}

crate::table_format! {
    /// The columns of Dömölki's matrix, which are the nodes of a trie in depth-first order.
    pub struct Columns;
    /// Writes [`Columns`].
    pub struct ColumnsWriter;
    numbers {
        /// How many there are.
        count,
    }
    sections {
        /// The class of each byte.
        classes,
        /// For each column, a list of its children but the first.
        jumps,
        /// For each column, a list of the patterns that end in it.
        patterns,
        /// For each column, the length of its prefix.
        depths,
        /// The lists that other sections point to.
        lists,
    }
}
