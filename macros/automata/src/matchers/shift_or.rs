//! Writes Dömölki's matrix, with one column for each prefix that words share.

use super::words::{Letter, Words, bytes};
use super::{Engine, Refusal};
use crate::chars::CharSet;
use crate::util::{Arrange, CollectVec};
use bistack_formats::matchers::ColumnsWriter;
use bistack_formats::table::Lists;

/// A state is copied at each step, so it has to fit on the native stack.
const MAX_COLUMNS: usize = 1 << 19;

#[derive(Default)]
struct Column {
    letter: Letter,
    depth: usize,
    jumps: Vec<usize>,
    patterns: Vec<usize>,
    is_first_child: bool,
}

/// The nodes of the trie in depth-first order.
fn columns(words: &Words) -> Vec<Column> {
    let mut sorted = words.list.iter().collect_vec();
    sorted.arrange();
    sorted.dedup();
    let (mut columns, mut path) = (Vec::<Column>::new(), Vec::<usize>::new());
    for (word, pattern) in sorted {
        path.truncate(path.iter().zip(word).take_while(|&(&column, &letter)| columns[column].letter == letter).count());
        for &letter in &word[path.len()..] {
            let (column, parent) = (columns.len(), path.last().copied());
            let is_first_child = parent.is_some_and(|parent| parent + 1 == column);
            parent.filter(|_| !is_first_child).into_iter().for_each(|parent| columns[parent].jumps.push(column));
            path.push(column);
            columns.push(Column { letter, depth: path.len(), is_first_child, ..Column::default() });
        }
        path.last().into_iter().for_each(|&last| columns[last].patterns.push(*pattern));
    }
    columns
}

pub fn encode(words: &Words) -> Result<Engine, Refusal> {
    let columns = Some(columns(words)).filter(|columns| columns.len() <= MAX_COLUMNS).ok_or(Refusal::TooMany)?;
    let width = columns.len().div_ceil(64).max(1);
    let row = |is_set: &dyn Fn(&Column) -> bool, padding: u8| {
        let mut row = vec![padding; width * 8];
        for (index, column) in columns.iter().enumerate() {
            row[index / 8] = row[index / 8] & !(1 << (index % 8)) | u8::from(is_set(column)) << (index % 8);
        }
        row
    };
    let mut rows = [
        row(&|column| !column.is_first_child, 0xff),
        row(&|column| column.depth == 1, 0),
        row(&|column| !column.jumps.is_empty(), 0),
        row(&|column| !column.patterns.is_empty(), 0),
    ]
    .concat();
    let mut sets = vec![CharSet::default(); words.sets.values().len()];
    columns
        .iter()
        .for_each(|column| sets[column.letter as usize].clone_from(&words.sets.values()[column.letter as usize]));
    sets.push(CharSet::any(true));
    let mut classes = vec![0; 256];
    for (class, (atom, _)) in CharSet::partition(&sets).iter().enumerate() {
        bytes(atom).for_each(|byte| classes[byte] = class);
        let takes = sets.iter().map(|set| atom.first().is_some_and(|first| set.contains(first))).collect_vec();
        rows.extend(row(&|column| !takes[column.letter as usize], 0xff));
    }
    let mut lists = Lists::default();
    let jumps = columns.iter().map(|column| lists.add(&column.jumps)).collect_vec();
    let patterns = columns.iter().map(|column| lists.add(&column.patterns)).collect_vec();
    let (count, depths, lists) =
        (columns.len(), columns.iter().map(|column| column.depth).collect_vec(), lists.into_cells());
    Ok(Engine::ShiftOr(width, [rows, ColumnsWriter { count, classes, jumps, patterns, depths, lists }.to_bytes()]))
}
