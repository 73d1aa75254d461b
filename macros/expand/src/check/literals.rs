//! What a literal matches.

use bistack_automata::chars::{self, CharSet, Text};
use bistack_automata::pattern::Pattern;
use bistack_automata::util::{CollectVec, PushAll};

/// The pattern that matches `units`, in any case if `nocase`.
pub fn literal_text(units: &[u32], nocase: bool, bytes: bool) -> Text {
    if nocase && bytes {
        return utf8_in_any_case(units);
    }
    let sets = units.iter().map(|&unit| only(unit));
    Pattern::Sequence(sets.map(|set| Pattern::Leaf(if nocase { set.case_folded(false) } else { set })).collect_vec())
}

/// An ASCII letter stays ASCII, as a protocol would have it. A byte that is no part of a character stands for itself.
fn utf8_in_any_case(units: &[u32]) -> Text {
    let bytes = units.iter().map(|&unit| unit as u8).collect_vec();
    let mut parts = Vec::new();
    for chunk in bytes.utf8_chunks() {
        let cases = chunk.valid().chars().map(|character| only(character.into()).case_folded(character.is_ascii()));
        parts.push_all(cases.map(|cases| chars::utf8(&cases)));
        parts.push_all(chunk.invalid().iter().map(|&byte| Pattern::Leaf(only(byte.into()))));
    }
    Pattern::Sequence(parts)
}

fn only(unit: u32) -> CharSet {
    CharSet::range(unit, unit)
}
