//! The tables of `patterns!`, in which every pattern starts at every place. All of them read bytes.

mod shift_or;
mod table;
mod trie;
mod words;

pub use words::{Needle, to_bytes};

use crate::PatternId;
use crate::chars::{CharSet, Text};
use crate::lexicon::{Automaton, Spec};
use crate::pattern::Pattern;
use crate::util::CollectVec;
use bistack_formats::matchers::{Halves, LANE};
use table::Table;
use trie::Trie;
use words::Words;

/// How many cells a table may have if it is chosen by default, and if it is asked for.
const TABLE_CELLS: [usize; 2] = [1 << 21, 1 << 24];

/// A way to search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    /// Dömölki's.
    ShiftOr,
    /// Šturc's.
    Table,
    /// Aho and Corasick's.
    AhoCorasick,
    /// The subset construction at run time.
    Nfa,
}

/// Why the patterns cannot be searched for as asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The algorithm takes only words, and this pattern is not a short list of them.
    NotWords(PatternId),
    /// The algorithm takes only classes that are equal or apart, and one of this pattern's is neither.
    Overlap(PatternId),
    /// The algorithm's table would be too large.
    TooMany,
    /// This pattern is too large for any algorithm.
    TooLarge(PatternId),
}

/// The arguments of an engine's constructor.
#[derive(Clone, Debug)]
pub enum Engine {
    /// The number of words in a state, and the two byte strings.
    ShiftOr(usize, [Vec<u8>; 2]),
    /// The width of a cell, and the byte string.
    Table(usize, Vec<u8>),
    /// The byte string.
    AhoCorasick(Vec<u8>),
    /// It runs on [`Measures::threads`].
    Nfa,
}

/// The lexicons for patterns that are not words.
#[derive(Clone, Debug)]
pub struct Measures {
    /// All patterns, from where they start.
    pub forward: Vec<u8>,
    /// Start `i` holds pattern `i` reversed, if its length varies.
    pub backward: Vec<u8>,
    /// All patterns as an NFA.
    pub threads: Vec<u8>,
}

/// All that a search needs.
#[derive(Clone, Debug)]
pub struct Matcher {
    /// What finds the ends.
    pub engine: Engine,
    /// The length of the longest word, or else how matches are measured.
    pub reach: Result<usize, Measures>,
    /// Where it is likely to skip much.
    pub prefilter: Option<Halves>,
    /// The table of the reversed words, if they can be searched for in lanes.
    pub reversed: Option<Vec<u8>>,
}

impl Matcher {
    /// Builds the tables by `algorithm`, or by the fastest that fits. No needle matches the empty string.
    pub fn new(needles: &[Needle], algorithm: Option<Algorithm>) -> Result<Self, Refusal> {
        let (words, cells) =
            (Words::new(needles).map_err(Refusal::NotWords), TABLE_CELLS[usize::from(algorithm.is_some())]);
        let prefilter = words::prefilter(needles);
        let of_words =
            |words: &Words, engine, reversed| Matcher { engine, reach: Ok(words.longest()), prefilter, reversed };
        let classed = words.as_ref().map_err(|refusal| *refusal).and_then(|words| Ok((words, words.classes()?)));
        match (algorithm, classed) {
            (Some(Algorithm::ShiftOr), _) => {
                words.and_then(|words| Ok(of_words(&words, shift_or::encode(&words)?, None)))
            }
            (Some(Algorithm::AhoCorasick), Err(refusal)) => Err(refusal),
            (Some(Algorithm::Nfa), _) | (_, Err(_)) => general(needles, algorithm, cells, prefilter),
            (_, Ok((words, classes))) => {
                let trie = Trie::new(words, &classes, false)?;
                if algorithm == Some(Algorithm::AhoCorasick) || trie.cells() > cells && algorithm.is_none() {
                    return Ok(of_words(words, Engine::AhoCorasick(trie.encode()), None));
                }
                let table = Some(&trie).filter(|trie| trie.cells() <= cells).ok_or(Refusal::TooMany)?.table();
                let has_lanes = table.width() == 2 && (1..=LANE / 4).contains(&words.longest());
                let reversed =
                    has_lanes.then(|| Trie::new(words, &classes, true)).transpose()?.map(|trie| trie.table());
                let reversed = reversed.filter(|table| table.width() == 2).map(|table| table.encode());
                Ok(of_words(words, Engine::Table(table.width(), table.encode()), reversed))
            }
        }
    }
}

/// The automaton over bytes of `patterns`, with one start for all or else one for each of `singles`.
pub fn automaton(
    patterns: Vec<Text>,
    singles: Option<&dyn Fn(usize) -> bool>,
    nfa: bool,
) -> Result<Automaton, PatternId> {
    let ids = (0..patterns.len()).map(PatternId::new);
    let starts = match singles {
        Some(is_wanted) => ids.map(|id| is_wanted(id.index()).then_some(id).into_iter().collect_vec()).collect_vec(),
        None => vec![ids.collect_vec()],
    };
    Automaton::new(&Spec { patterns, starts, bytes: true, nfa })
}

/// `pattern`, after any bytes at all.
pub fn anywhere(pattern: Text) -> Text {
    Pattern::Sequence(vec![Pattern::Leaf(CharSet::any(true)).repeat(0, None), pattern])
}

fn general(
    needles: &[Needle],
    algorithm: Option<Algorithm>,
    cells: usize,
    prefilter: Option<Halves>,
) -> Result<Matcher, Refusal> {
    let patterns = needles.iter().map(Needle::pattern).collect_vec();
    let build = |patterns, singles: Option<&dyn Fn(usize) -> bool>, nfa| {
        automaton(patterns, singles, nfa).map_err(Refusal::TooLarge)
    };
    let threads = build(patterns.clone(), None, true)?.encode();
    let is_wanted = algorithm != Some(Algorithm::Nfa);
    let everywhere =
        is_wanted.then(|| build(patterns.iter().cloned().map(anywhere).collect_vec(), None, false)).transpose()?;
    let lengths = patterns.iter().map(Pattern::fixed_length).collect_vec();
    let Some(table) =
        everywhere.as_ref().and_then(|own| Table::of_dfa(own.dfa()?, &lengths)).filter(|table| table.cells() <= cells)
    else {
        let measures =
            Measures { forward: threads.clone(), backward: build(Vec::new(), None, false)?.encode(), threads };
        let matcher = Matcher { engine: Engine::Nfa, reach: Err(measures), prefilter, reversed: None };
        return if algorithm == Some(Algorithm::Table) { Err(Refusal::TooMany) } else { Ok(matcher) };
    };
    let backward =
        build(patterns.iter().map(Pattern::reversed).collect_vec(), Some(&|index| lengths[index].is_none()), false)?;
    let measures = Measures { forward: build(patterns, None, false)?.encode(), backward: backward.encode(), threads };
    Ok(Matcher {
        engine: Engine::Table(table.width(), table.encode()),
        reach: Err(measures),
        prefilter,
        reversed: None,
    })
}
