//! Searching a text for many words. Building a searcher is not timed.

mod by_peers;
mod generate;

use crate::Race;
use crate::heat::Heat;
use crate::input::Input;
use generate::{BYTES, COMPARED_COUNTS, COUNTS};

/// The race against other crates. Its inputs are always generated.
pub const RACE: Race =
    Race { name: "search", reference: crate::heat::FASTEST_PEER, inputs: |_| Ok(inputs(COUNTS, &MODES)), heat };

/// Šturc's comparison of his three algorithms, a byte at a time, with neither prefilter nor lanes.
pub const ALGORITHMS: Race = Race {
    name: "algorithms",
    reference: "table",
    inputs: |_| Ok(inputs(COMPARED_COUNTS, &MODES[..1])),
    heat: algorithms,
};

#[derive(Clone, Copy, Debug)]
enum Mode {
    Overlapping,
    LeftmostLongest,
}

const MODES: [(Mode, &str); 2] = [(Mode::Overlapping, "overlapping"), (Mode::LeftmostLongest, "leftmost-longest")];

/// The number of matches, and the sum over them of end offset plus word index.
type Tally = (u64, u64);
type Searcher = Box<dyn Fn(&str) -> Tally>;
type Search = fn(&str) -> Tally;

/// Tallies `(end offset, word index)` pairs.
fn tally(matches: impl Iterator<Item = (usize, usize)>) -> Tally {
    matches.fold((0, 0), |(n, sum), (end, word)| (n + 1, sum + (end + word) as u64))
}

fn pair(found: bistack::Match) -> (usize, usize) {
    (found.span().end, found.pattern())
}

/// The search for a list of words in each mode.
macro_rules! in_each_mode {
    ($($word:literal)*) => {{
        bistack::patterns! { struct Words; $($word;)* }
        [|text| tally(Words::find_overlapping(text).map(pair)), |text| tally(Words::find_iter(text).map(pair))]
    }};
}

/// The search for a list of words by each of three algorithms. A stream has no lanes.
macro_rules! by_each_algorithm {
    (@one $algorithm:ident $($word:literal)*) => {{
        bistack::patterns! { #[algorithm($algorithm)] struct Words; $($word;)* }
        (stringify!($algorithm), |text| tally(Words::stream().feed(text).map(pair)))
    }};
    ($($word:literal)*) => {
        [by_each_algorithm!(@one shift_or $($word)*), by_each_algorithm!(@one table $($word)*), by_each_algorithm!(@one aho_corasick $($word)*)]
    };
}

/// By the index of the count.
const SEARCHES: [[Search; 2]; 3] = include!(concat!(env!("OUT_DIR"), "/in_each_mode.rs"));
const COMPARED: [[(&str, Search); 3]; 3] = include!(concat!(env!("OUT_DIR"), "/by_each_algorithm.rs"));

fn inputs(counts: [usize; 3], modes: &[(Mode, &str)]) -> Vec<Input> {
    let text = generate::text(BYTES);
    let variants = (0..counts.len()).flat_map(|count| (0..modes.len()).map(move |mode| (count, mode)));
    let input = |(count, mode): (usize, usize)| {
        let name = format!("{} words, {}", counts[count], modes[mode].1);
        Input { name, text: text.clone(), variant: count * MODES.len() + mode }
    };
    variants.map(input).collect()
}

fn heat(text: &str, variant: usize) -> Result<Heat<'_>, String> {
    let (count, mode) = (variant / MODES.len(), variant % MODES.len());
    let (words, mut heat) = (generate::words(text, COUNTS[count]), Heat::new(text.len()));
    let peers = [
        ("aho-corasick", by_peers::aho_corasick as fn(_, _) -> _),
        ("aho-corasick-dfa", by_peers::aho_corasick_dfa),
        ("daachorse", by_peers::daachorse),
    ];
    let expected = peers[0].1(&words, MODES[mode].0)(text);
    heat.enter("bistack", move || SEARCHES[count][mode](text), |&tally| tally == expected)?;
    for (name, search) in peers.map(|(name, build)| (name, build(&words, MODES[mode].0))) {
        heat.enter(name, move || search(text), |&tally| tally == expected)?;
    }
    Ok(heat)
}

fn algorithms(text: &str, variant: usize) -> Result<Heat<'_>, String> {
    let (count, part) = (variant / MODES.len(), &text[..text.len() / 16]);
    let expected = by_peers::aho_corasick(&generate::words(text, COMPARED_COUNTS[count]), Mode::Overlapping)(part);
    let mut heat = Heat::new(part.len());
    for (name, search) in COMPARED[count] {
        heat.enter(name, move || search(part), |&tally| tally == expected)?;
    }
    Ok(heat)
}
