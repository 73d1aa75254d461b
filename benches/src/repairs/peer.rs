//! tree-sitter's view of a text.

use super::damage::Nodes;
use std::ops::Range;

/// What tree-sitter makes of a text.
#[derive(Default)]
pub struct Parsed {
    /// The missing nodes, and the error nodes that are in no other.
    pub errors: usize,
    pub nodes: Nodes,
    /// The leaves but for comments, with each string as one.
    pub tokens: Vec<Range<usize>>,
}

pub fn parse(parser: &mut tree_sitter::Parser, text: &str) -> Parsed {
    let mut parsed = Parsed::default();
    let Some(tree) = parser.parse(text, None) else { return parsed };

    // Each node, with whether it is inside an error and inside a token.
    let mut pending = vec![(tree.root_node(), false, false)];
    while let Some((node, is_in_error, is_in_token)) = pending.pop() {
        parsed.errors += usize::from(!is_in_error && (node.is_error() || node.is_missing()));
        let is_token = node.child_count() == 0
            || node.kind().contains("string")
            || node.kind() == "char_literal"
            || node.is_extra();
        if is_token && !is_in_token && !node.is_extra() && !node.byte_range().is_empty() {
            parsed.tokens.push(node.byte_range());
        } else if !is_token && !is_in_token {
            parsed.nodes.push((node.kind(), node.byte_range()));
        }
        let inside = |child| (child, is_in_error || node.is_error(), is_in_token || is_token);
        pending.extend(node.children(&mut node.walk()).map(inside));
    }
    parsed
}
