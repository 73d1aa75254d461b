//! `find_iter`. Phrases come in order and each parses by itself. In a short input, they are those that brute force finds.
#![no_main]

use bistack_fuzz::on_some_grammar;
use std::ops::Range;

/// Brute force takes cubic time.
const SHORT: usize = 48;
/// Enough for a short phrase, and too few for several.
const STEPS: u64 = 4;

macro_rules! check {
    ($parser:expr, $input:expr) => {{
        let found: Vec<_> = $parser.find_iter($input).map(|phrase| phrase.span()).collect();
        assert!(found.is_sorted_by(|earlier, later| earlier.end <= later.start));
        assert!(found.iter().all(|span| $parser.parse(&$input[span.clone()]).is_ok()));

        if $input.len() <= SHORT {
            // The search goes on after a phrase that is too deep or whose action fails, so neither counts at first.
            let is_phrase = |span: &Range<usize>| {
                let Some(stretch) = $input.get(span.clone()) else { return false };
                $parser.max_depth(usize::MAX).tree(stretch).is_ok_and(|tree| {
                    let leaves: Vec<_> = tree.root().leaves().collect();
                    [leaves.first(), leaves.last()].iter().all(|leaf| leaf.is_some_and(|leaf| leaf.is_token()))
                })
            };
            let mut wanted = brute_force($input.len(), is_phrase);
            wanted.retain(|span| $parser.parse(&$input[span.clone()]).is_ok());
            assert_eq!(found, wanted);

            // A budget of steps loses only the phrases that it would lose one at a time.
            wanted.retain(|span| $parser.max_steps(STEPS).parse(&$input[span.clone()]).is_ok());
            let budgeted = $parser.max_steps(STEPS).find_iter($input).map(|phrase| phrase.span());
            assert_eq!(budgeted.collect::<Vec<_>>(), wanted);
        }
    }};
}

/// The leftmost phrase, as long as it can be, and then the same in what follows.
fn brute_force(length: usize, is_phrase: impl Fn(&Range<usize>) -> bool) -> Vec<Range<usize>> {
    let mut phrases = Vec::new();
    let mut start = 0;
    while start < length {
        let longest = (start + 1..=length).rev().map(|end| start..end).find(&is_phrase);
        start = longest.as_ref().map_or(start + 1, |phrase| phrase.end);
        phrases.extend(longest);
    }
    phrases
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| on_some_grammar!(check, data, owning borrowing));
