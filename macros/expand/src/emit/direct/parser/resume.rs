//! The *resume states*, in which direct code takes over from the table again.
//!
//! Each is one more way into the loops of the code, which costs speed. So there are only a few, but in the flat form.

use super::Form;
use super::graph::{Key, Next, Point, Writer};
use super::suffix::Suffix;
use crate::emit::direct::flow::Block;
use bistack_automata::util::{Arrange, CollectVec};

impl Writer<'_, '_> {
    /// The resume states besides those of the entries, each with its block.
    ///
    /// They are about to read a token, and many ways lead to them. The table knows only the top state, so a block that
    /// counts on a suffix will do only if that state can lie on nothing else.
    pub(super) fn resume_states(&mut self, blocks: &[Block]) -> Vec<(usize, usize)> {
        let mut readers = self.busiest_readers(blocks);
        let busiest = readers.first().map(|(point, _)| point.state);
        readers.retain(|(point, _)| !point.begins_at_top && self.suffixes.is_certain(point.state, point.suffix));

        // One of those is the state between the items of the outermost list, which a long input is sure to come back to.
        let outermost = readers.iter().find(|(point, _)| point.suffix != Suffix::default());
        let most = match self.form {
            Form::Unrolled | Form::Inlined => 2,
            Form::Shared => 16,
            Form::Flat => usize::MAX,
        };
        let others = readers.iter().filter(|(point, _)| point.suffix == Suffix::default()).take(most);
        let mut chosen = others.chain(outermost).map(|&(point, block)| (point.state.index(), block)).collect_vec();
        if chosen.is_empty() {
            chosen.extend(busiest.map(|state| (state.index(), self.at(state, Next::Unread))));
        }
        chosen
    }

    /// The points that are about to read a token, each with its block. Those that most ways lead to come first.
    fn busiest_readers(&self, blocks: &[Block]) -> Vec<(Point, usize)> {
        let mut arrivals = vec![0; blocks.len()];
        blocks.iter().flat_map(Block::targets).for_each(|target| arrivals[target] += 1);
        let reader = |(block, key): (usize, &Key)| match *key {
            Key::At(point) if self.reads_token(point) => Some((point, block)),
            _ => None,
        };
        let mut readers = self.keys.values().iter().enumerate().filter_map(reader).collect_vec();
        readers.arrange_by(|&(_, block)| std::cmp::Reverse(arrivals[block]));
        readers
    }
}
