//! Writes Šturc's table.

use crate::lexicon::Dfa;
use crate::util::CollectVec;
use bistack_formats::table::Cells;

/// A table in the making. Callers number the states as they like, with the start as 0.
pub struct Table {
    classes: [u8; 256],
    shift: u32,
    first_final: usize,
    /// The number of each state in the table, where the final ones come last.
    numbers: Vec<usize>,
    moves: Vec<u8>,
    outputs: Vec<usize>,
}

impl Table {
    /// A table whose every move leads to the start. `outputs` gives the patterns and lengths of a final state.
    pub fn new(classes: [u8; 256], count: usize, is_final: &[bool], outputs: impl Fn(usize) -> Vec<usize>) -> Self {
        let first_final = is_final.iter().filter(|&&is_final| !is_final).count();
        let (mut next, mut cells) = ([0, first_final], vec![0; is_final.len() - first_final]);
        let mut numbers = Vec::with_capacity(is_final.len());
        for (state, &is_final) in is_final.iter().enumerate() {
            let number = &mut next[usize::from(is_final)];
            if is_final {
                let list = outputs(state);
                cells[*number - first_final] = cells.len();
                cells.push(list.len());
                cells.extend(list);
            }
            numbers.push(std::mem::replace(number, *number + 1));
        }
        let shift = count.next_power_of_two().trailing_zeros();
        let mut table = Table { classes, shift, first_final, numbers, moves: Vec::new(), outputs: cells };
        table.moves = vec![0; table.cells() * table.width()];
        table
    }

    /// The table of a DFA in which every pattern can follow any text. `None` if no pattern matches anything.
    pub fn of_dfa(dfa: &Dfa, lengths: &[Option<usize>]) -> Option<Self> {
        let start = Some(dfa.starts[0]).filter(|&start| start != 0)?;
        // No move leads to the dead state, so the start takes its number.
        let swap = |state: usize| {
            if state == start {
                0
            } else if state == 0 {
                start
            } else {
                state
            }
        };
        let is_final = (0..dfa.states.len()).map(|state| !dfa.states[swap(state)].accepts.is_empty()).collect_vec();
        let output = |pattern: &crate::PatternId| [pattern.index(), lengths[pattern.index()].unwrap_or(0)];
        let outputs = |state| dfa.states[swap(state)].accepts.iter().flat_map(output).collect_vec();
        let mut table = Table::new(dfa.classes, dfa.class_count, &is_final, outputs);
        for (state, own) in dfa.states.iter().enumerate().skip(1) {
            own.next.iter().enumerate().for_each(|(class, &next)| table.set(swap(state), class, swap(next as usize)));
        }
        Some(table)
    }

    pub fn cells(&self) -> usize {
        self.numbers.len() << self.shift
    }

    /// How many bytes a cell takes.
    pub fn width(&self) -> usize {
        if self.numbers.len() <= usize::from(u16::MAX) { 2 } else { 4 }
    }

    fn row(&self, state: usize) -> usize {
        (self.numbers[state] << self.shift) * self.width()
    }

    pub fn set(&mut self, state: usize, class: usize, target: usize) {
        let (width, row) = (self.width(), self.row(state));
        self.moves[row + class * width..][..width].copy_from_slice(&self.numbers[target].to_le_bytes()[..width]);
    }

    pub fn copy_row(&mut self, from: usize, to: usize) {
        let (from, to, length) = (self.row(from), self.row(to), self.width() << self.shift);
        self.moves.copy_within(from..from + length, to);
    }

    /// The bytes for `PatternTable::new`.
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = [&self.classes[..], &[self.shift as u8], &(self.first_final as u32).to_le_bytes()].concat();
        Cells::write(&self.outputs, &mut bytes);
        bytes.extend_from_slice(&self.moves);
        bytes
    }
}
