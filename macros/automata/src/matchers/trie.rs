//! The trie of a list of words, with its failure links.

use super::Refusal;
use super::table::Table;
use super::words::{Classes, Words};
use crate::util::{Arrange, CollectVec};
use bistack_formats::matchers::LinksWriter;
use std::cmp::Reverse;

/// How many cells the lists of outputs may have. Words that are suffixes of each other make them long.
const OUTPUTS: usize = 20_000_000;

/// Nodes are in breadth-first order, from the root.
pub struct Trie<'t> {
    classes: &'t Classes,
    /// The first child of each node, and then the number of nodes.
    children: Vec<usize>,
    labels: Vec<u8>,
    failures: Vec<usize>,
    /// For each node, where its list of patterns and lengths is in `lists`. The empty one is at 0.
    outputs: Vec<usize>,
    lists: Vec<usize>,
}

impl<'t> Trie<'t> {
    /// If `is_reversed`, the words are, and a node's one output is its longest word.
    pub fn new(words: &Words, classes: &'t Classes, is_reversed: bool) -> Result<Self, Refusal> {
        let spell = |(word, pattern): &(Vec<u32>, usize)| {
            let mut spelled = word.iter().map(|&letter| classes.of_letter[letter as usize]).collect_vec();
            if is_reversed {
                spelled.reverse();
            }
            (spelled, *pattern)
        };
        let mut sorted = words.list.iter().map(spell).collect_vec();
        sorted.arrange();
        let mut trie = Trie {
            classes,
            children: Vec::new(),
            labels: vec![0],
            failures: vec![0],
            outputs: Vec::new(),
            lists: vec![0],
        };
        // For each node, the words below it and its depth.
        let mut nodes = vec![(&sorted[..], 0)];
        while let Some(&(below, depth)) = nodes.get(trie.children.len()) {
            let node = trie.children.len();
            let (own, longer) = below.split_at(below.partition_point(|word| word.0.len() == depth));
            trie.add_outputs(node, own, is_reversed);
            trie.children.push(nodes.len());
            for words in longer.chunk_by(|a, b| a.0[depth] == b.0[depth]) {
                let label = words[0].0[depth];
                trie.failures.push(if node == 0 { 0 } else { trie.next(trie.failures[node], label) });
                trie.labels.push(label);
                nodes.push((words, depth + 1));
            }
            if trie.lists.len() > OUTPUTS {
                return Err(Refusal::TooMany);
            }
        }
        trie.children.push(nodes.len());
        Ok(trie)
    }

    fn add_outputs(&mut self, node: usize, own: &[(Vec<u8>, usize)], only_longest: bool) {
        let inherited = if node == 0 { 0 } else { self.outputs[self.failures[node]] };
        if own.is_empty() {
            return self.outputs.push(inherited);
        }
        let mut all = own.iter().map(|(word, pattern)| [*pattern, word.len()]).collect_vec();
        if only_longest {
            all.truncate(1);
        } else {
            all.extend(self.lists[inherited + 1..][..self.lists[inherited]].as_chunks().0);
            all.arrange_by(|&[pattern, length]| (pattern, Reverse(length)));
            all.dedup_by_key(|output| output[0]);
        }
        self.outputs.push(self.lists.len());
        self.lists.push(2 * all.len());
        self.lists.extend(all.as_flattened());
    }

    /// Where `node` goes on `class`. Its children, and those of all shallower nodes, are known.
    fn next(&self, mut node: usize, class: u8) -> usize {
        loop {
            let first = self.children[node];
            match self.labels[first..self.children[node + 1]].binary_search(&class) {
                Ok(child) => return first + child,
                Err(_) if node == 0 => return 0,
                Err(_) => node = self.failures[node],
            }
        }
    }

    /// How many cells its table would have.
    pub fn cells(&self) -> usize {
        self.labels.len() * self.classes.count.next_power_of_two()
    }

    /// Šturc's table, in which each failure link has been followed already.
    pub fn table(&self) -> Table {
        let is_final = self.outputs.iter().map(|&list| list != 0).collect_vec();
        let outputs = |node: usize| self.lists[self.outputs[node] + 1..][..self.lists[self.outputs[node]]].to_vec();
        let mut table = Table::new(self.classes.of_byte, self.classes.count, &is_final, outputs);
        for node in 0..self.labels.len() {
            table.copy_row(self.failures[node], node);
            (self.children[node]..self.children[node + 1])
                .for_each(|child| table.set(node, self.labels[child].into(), child));
        }
        table
    }

    /// The bytes for the engine that follows the links.
    pub fn encode(self) -> Vec<u8> {
        let Classes { of_byte, count, foreign, .. } = *self.classes;
        LinksWriter {
            foreign,
            classes: of_byte.map(usize::from).into(),
            roots: (0..=255).take(count).map(|class| self.next(0, class)).collect_vec(),
            labels: self.labels.iter().map(|&label| label.into()).collect_vec(),
            children: self.children,
            failures: self.failures,
            outputs: self.outputs,
            lists: self.lists,
        }
        .to_bytes()
    }
}
