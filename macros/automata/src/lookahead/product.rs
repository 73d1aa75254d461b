//! The product of the DFAs of all decisions. Each of its results, with the first token, is a variant.

use super::TooHard;
use super::deciding::Decided;
use crate::SymbolId;
use crate::grammar::SymbolSet;
use crate::util::{BitMatrix, BitSet, CollectVec, Graph, Interner};

/// The most states, and the most results.
const STATES: usize = 5_000;
const RESULTS: usize = 1_000;
/// The most terminals that are added.
const VARIANTS: usize = 2_000;

/// Where a token leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    /// The automaton reads on from this state.
    State(usize),
    /// It stops with this result.
    Result(usize),
}

/// The automaton that reads the tokens after one that has variants. `ERROR` stands for text that is no token.
#[derive(Clone, Debug, Default)]
pub struct Automaton {
    /// For each terminal from before the split: the state after it, if it has variants.
    pub starts: Vec<Option<usize>>,
    /// For each such terminal, its class. The members of a class lead to the same places.
    pub classes: Vec<usize>,
    /// For each state, where each class leads.
    pub rows: Vec<Vec<Target>>,
    /// For each state, the results that it can lead to, ascending.
    pub reachable: Vec<Vec<usize>>,
    /// For each such terminal, its variant for each of the results that its state can lead to.
    pub variants: Vec<Vec<SymbolId>>,
}

/// The decisions that a first token has left open, each by its index and with where it has got to.
type Places = Vec<(usize, Target)>;

pub struct Variant {
    pub token: SymbolId,
    /// Empty if the token has no other variant.
    results: Places,
}

pub struct Product {
    /// By the number of the terminal.
    pub variants: Vec<Variant>,
    pub automaton: Automaton,
}

impl Product {
    pub fn new(terminals: usize, decided: &[Decided]) -> Result<Self, TooHard> {
        let (mut states, mut results) = (Interner::<Places>::default(), Interner::<Places>::default());
        let mut automaton = Automaton::default();
        for token in 0..terminals {
            let mut places = decided.iter().map(|decided| decided.starts[token]).enumerate().collect_vec();
            places.retain(is_open);
            automaton.starts.push((!places.is_empty()).then(|| states.intern(places)));
        }

        let mut rows = Vec::new();
        while let Some(places) = states.values().get(rows.len()).cloned() {
            if rows.len() > STATES || results.len() > RESULTS {
                return Err(too_large(
                    places.iter().map(|place| place.0).max_by_key(|&index| decided[index].rows.len()).unwrap_or(0),
                ));
            }
            let mut last = (Vec::new(), Target::State(0));
            let row = (0..terminals).map(|token| {
                let step = |&(index, target): &(usize, Target)| match target {
                    Target::State(state) => (index, decided[index].rows[state][token]),
                    Target::Result(_) => (index, target),
                };
                let next = places.iter().map(step).collect_vec();
                if next != last.0 {
                    let target = match next.iter().any(is_open) {
                        true => Target::State(states.intern(next.clone())),
                        false => Target::Result(results.intern(next.clone())),
                    };
                    last = (next, target);
                }
                last.1
            });
            rows.push(row.collect_vec());
        }
        automaton.add_rows(&rows, results.len());

        let unsplit = |token| Variant { token: SymbolId::new(token), results: Vec::new() };
        let mut variants = (0..terminals).map(unsplit).collect_vec();
        for (token, start) in automaton.starts.iter().enumerate() {
            let mut numbers = Vec::new();
            for (index, &result) in start.iter().flat_map(|&start| &automaton.reachable[start]).enumerate() {
                let variant = Variant { token: SymbolId::new(token), results: results.values()[result].clone() };
                if variants.len() - terminals > VARIANTS {
                    return Err(too_large(variant.results[0].0));
                } else if index == 0 {
                    numbers.push(variant.token);
                    variants[token] = variant;
                } else {
                    numbers.push(SymbolId::new(variants.len()));
                    variants.push(variant);
                }
            }
            automaton.variants.push(numbers);
        }
        Ok(Product { variants, automaton })
    }

    /// The terminals before which the decision at `index` allows its branch at `place`.
    pub fn allowing(&self, index: usize, decided: &Decided, place: usize) -> SymbolSet {
        let is_allowed = |number: &usize| {
            let Variant { token, results } = &self.variants[*number];
            if !decided.in_question[token.index()].contains(&place) {
                return true;
            }
            let later = results.iter().find(|result| result.0 == index).map(|result| result.1);
            matches!(later.unwrap_or(decided.starts[token.index()]), Target::Result(result) if decided.results[result][place])
        };
        (0..self.variants.len()).filter(is_allowed).map(SymbolId::new).collect_vec()
    }
}

fn too_large(decision: usize) -> TooHard {
    TooHard { decision, meets_recursion: false }
}

fn is_open(place: &(usize, Target)) -> bool {
    matches!(place.1, Target::State(_))
}

impl Automaton {
    /// Whether no terminal has variants.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Takes `rows`, which have a cell for each terminal.
    fn add_rows(&mut self, rows: &[Vec<Target>], results: usize) {
        let mut columns = Interner::default();
        for token in 0..self.starts.len() {
            self.classes.push(columns.intern(rows.iter().map(|row| row[token]).collect_vec()));
        }
        self.rows = (0..rows.len()).map(|state| columns.iter().map(|column| column[state]).collect_vec()).collect_vec();
        self.reachable = reachable_results(&self.rows, results);
    }
}

/// For each state, the results that it can lead to, ascending. There are `results` in all.
pub fn reachable_results(rows: &[Vec<Target>], results: usize) -> Vec<Vec<usize>> {
    let (mut reachable, mut arcs) = (BitMatrix::new(rows.len(), results), Vec::new());
    for (state, row) in rows.iter().enumerate() {
        let mut ends = BitSet::new(results);
        for run in row.chunk_by(|one, next| one == next) {
            match run[0] {
                Target::State(next) => arcs.push((state as u32, next as u32)),
                Target::Result(result) => _ = ends.insert(result),
            }
        }
        reachable.add(state, &ends);
    }
    Graph::new(rows.len(), &arcs).gather(&mut reachable);
    (0..rows.len()).map(|state| reachable.row(state).iter().collect_vec()).collect_vec()
}
