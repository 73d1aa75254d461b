//! The acyclic automaton that reads the bytes of one character and tells its atom.

use crate::chars::CharSet;
use crate::util::{Arrange, CollectVec, Interner, Map, PushAll};

/// Where a byte leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// No character of any atom goes on like this.
    Dead,
    /// The character is complete, and in this atom.
    Atom(u32),
    /// More bytes follow, from this node.
    Node(u32),
}

/// A place within a character.
#[derive(Debug)]
pub struct DecoderNode {
    /// The byte classes that lead anywhere.
    pub steps: Vec<(usize, Step)>,
    /// The atoms that can still come out.
    pub atoms: Vec<u32>,
}

#[derive(Debug)]
pub struct Decoder {
    /// Bytes that no node tells apart have one class.
    pub classes: [u8; 256],
    pub class_count: usize,
    /// The steps on the first byte of a character.
    pub first: Vec<(usize, Step)>,
    pub nodes: Vec<DecoderNode>,
}

impl Decoder {
    pub fn new(atoms: &[CharSet], bytes: bool) -> Self {
        let mut ranges = Vec::new();
        for (set, atom) in atoms.iter().zip(0..) {
            ranges.push_all(set.ranges().iter().map(|&(lo, hi)| (lo, hi, atom)));
        }
        ranges.arrange();
        let mut blocks = Blocks { ranges, rows: Interner::default(), uniform: Map::default() };
        let first = (0..256)
            .map(|byte| match byte {
                _ if bytes || byte < 0x80 => blocks.step(byte, 0, 0),
                0xc0..0xe0 => blocks.step(byte & 0x1f, 1, 0x80),
                0xe0..0xf0 => blocks.step(byte & 0x0f, 2, 0x800),
                0xf0..0xf8 => blocks.step(byte & 0x07, 3, 0x1_0000),
                _ => Step::Dead,
            })
            .collect_vec();
        let rows = blocks.rows.values();
        let (mut columns, mut classes, mut members) = (Interner::default(), [0; 256], Vec::new());
        for byte in 0..256 {
            let later = continuation(byte).map(|bits| rows.iter().map(|row| row[bits]).collect_vec());
            let class = columns.intern((first[byte], later.filter(|column| !column.is_empty())));
            classes[byte] = class as u8;
            if class == members.len() {
                members.push(byte);
            }
        }
        let by_class = |step_on: &dyn Fn(usize) -> Step| -> Vec<_> {
            members.iter().map(|&byte| step_on(byte)).enumerate().filter(|step| step.1 != Step::Dead).collect_vec()
        };
        let mut nodes: Vec<DecoderNode> = Vec::new();
        for row in rows {
            let steps = by_class(&|byte| continuation(byte).map_or(Step::Dead, |bits| row[bits]));
            let mut atoms = Vec::new();
            for &(_, step) in &steps {
                match step {
                    Step::Atom(atom) => atoms.push(atom),
                    Step::Node(node) => atoms.extend(&nodes[node as usize].atoms),
                    Step::Dead => {}
                }
            }
            atoms.arrange();
            atoms.dedup();
            nodes.push(DecoderNode { steps, atoms });
        }
        Decoder { classes, class_count: members.len(), first: by_class(&|byte| first[byte]), nodes }
    }
}

/// The six bits that a continuation byte carries.
fn continuation(byte: usize) -> Option<usize> {
    (byte & 0xc0 == 0x80).then_some(byte & 0x3f)
}

/// Cuts the code space into the blocks that UTF-8 prefixes stand for.
struct Blocks {
    /// Ascending, each with its atom.
    ranges: Vec<(u32, u32, u32)>,
    /// For each node, its steps by continuation bits. A node comes after those that it leads to.
    rows: Interner<Vec<Step>>,
    /// The step into a block that lies within one atom, by that atom and the bytes to come.
    uniform: Map<(u32, u32), Step>,
}

impl Blocks {
    /// The step after the bits `prefix`, with `left` bytes to come. Values below `least` would be overlong.
    fn step(&mut self, prefix: u32, left: u32, least: u32) -> Step {
        let (lo, hi) = (prefix << (6 * left), ((prefix + 1) << (6 * left)) - 1);
        let range = self.ranges.get(self.ranges.partition_point(|range| range.1 < lo.max(least)));
        let Some(&(from, to, atom)) = range.filter(|range| range.0.max(least) <= hi) else { return Step::Dead };
        if left == 0 {
            return Step::Atom(atom);
        }
        let uniform = from.max(least) <= lo && hi <= to;
        if uniform && let Some(&step) = self.uniform.get(&(atom, left)) {
            return step;
        }
        let row = (0..64).map(|bits| self.step(prefix << 6 | bits, left - 1, least)).collect_vec();
        let step = Step::Node(self.rows.intern(row) as u32);
        if uniform {
            self.uniform.insert((atom, left), step);
        }
        step
    }
}
