//! The list of what was expected, in few words.

use alloc::vec::Vec;
use core::fmt::{self, Formatter};

/// A list that is longer than this many bytes is summed up.
const ROOM: usize = 56;
/// So few names of one sort are listed, and not summed up.
const FEW: usize = 3;

/// What a name stands for, as far as summing up goes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    /// It would end the construct or a part of it, so it is always named.
    Ending,
    Operator,
    Keyword,
    Other,
}

fn sort(name: &str, closers: &[&str]) -> Sort {
    match name.as_bytes() {
        _ if closers.contains(&name) => Sort::Ending,
        [b'"' | b'\'', b';' | b',' | b':' | b')' | b']' | b'}', b'"' | b'\''] | b"end of input" => Sort::Ending,
        [b'"' | b'\'', b'(' | b'[' | b'{' | b'\\' | b'\'' | b' ', .., b'"' | b'\''] => Sort::Other,
        [b'"', first, _, .., b'"'] if first.is_ascii_alphabetic() || *first == b'_' => Sort::Keyword,
        [b'"' | b'\'', first, .., b'"' | b'\''] if first.is_ascii_punctuation() => Sort::Operator,
        _ => Sort::Other,
    }
}

fn is_too_long(names: &[&str]) -> bool {
    names.iter().map(|name| name.len() + 2).sum::<usize>() > ROOM
}

/// `expected` if it is short. If not, its endings come first, and the others are summed up or left out.
fn summary<'n>(expected: &[&'n str], closers: &[&str]) -> Vec<&'n str> {
    if expected.len() <= FEW || !is_too_long(expected) {
        return expected.to_vec();
    }
    let of_sort = |wanted| expected.iter().copied().filter(move |name| sort(name, closers) == wanted);
    let mut names: Vec<_> = of_sort(Sort::Ending).collect();
    let endings = names.len();
    let mut sums = Vec::new();

    // A label says more than a token does.
    names.extend(of_sort(Sort::Other).filter(|name| !name.starts_with(['"', '\''])));
    for (wanted, sum) in [(Sort::Keyword, "a keyword"), (Sort::Operator, "an operator")] {
        if of_sort(wanted).count() <= FEW {
            names.extend(of_sort(wanted));
        } else if !names.contains(&sum) {
            sums.push(sum);
        }
    }
    names.extend(of_sort(Sort::Other).filter(|name| name.starts_with(['"', '\''])));

    let all = names.len();
    while names.len() > endings.max(FEW) && is_too_long(&names) {
        names.pop();
    }
    sums.extend((names.len() < all).then_some("another token"));
    names.extend(sums);
    names
}

/// Writes `; expected a, b or c`. Those of the names that are `closers` are never left out.
pub(super) fn write(expected: &[&str], closers: &[&str], formatter: &mut Formatter<'_>) -> fmt::Result {
    let names = summary(expected, closers);
    for (index, name) in names.iter().enumerate() {
        let joint = match index {
            0 => "; expected ",
            _ if index + 1 == names.len() => " or ",
            _ => ", ",
        };
        write!(formatter, "{joint}{name}")?;
    }
    Ok(())
}
