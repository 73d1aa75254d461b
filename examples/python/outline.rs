//! Lists the classes and functions of a file, through the views of its syntax tree.

use super::grammar::views::{Classdef, Funcdef};
use bistack::{Node, Tree};
use std::io::{self, Write};

/// Writes a line for each definition: the line of its name, and that name under those of the definitions around it.
pub fn write(tree: &Tree, out: &mut dyn Write) -> io::Result<()> {
    let mut lines = Lines { text: tree.root().text(), offset: 0, line: 1 };
    // Where the definitions end that the node at hand is in.
    let mut ends = Vec::new();
    for node in tree.root().descendants() {
        let Some((keyword, name)) = definition(node) else { continue };
        while ends.pop_if(|end| *end <= node.span().start).is_some() {}

        let line = lines.advance_to(name.span().start);
        let name = if name.is_inserted() { "(no name)" } else { name.text() };
        writeln!(out, "{line:>5}  {:indent$}{keyword} {name}", "", indent = 2 * ends.len())?;
        ends.push(node.span().end);
    }
    Ok(())
}

/// The keyword and the name of `node`, if it is a definition.
fn definition<'t, 'i>(node: Node<'t, 'i>) -> Option<(&'static str, Node<'t, 'i>)> {
    if let Some(class) = Classdef::cast(node) {
        return Some(("class", class.name()?));
    }
    let function = Funcdef::cast(node)?;
    Some((if function.marker().is_some() { "async def" } else { "def" }, function.name()?))
}

/// Counts the lines of a text, for offsets that ascend.
struct Lines<'i> {
    text: &'i str,
    offset: usize,
    line: usize,
}

impl Lines<'_> {
    fn advance_to(&mut self, offset: usize) -> usize {
        let passed = &self.text[self.offset..offset];
        self.line += passed.matches(['\n', '\r']).count() - passed.matches("\r\n").count();
        self.offset = offset;
        self.line
    }
}
