//! `patterns!`. All algorithms agree, with and without the prefilter, in lanes and in a stream.
#![no_main]

use bistack::Match;

/// The overlapping matches, the leftmost ones, and whether the whole is one.
macro_rules! search {
    ($data:ident, $algorithm:ident, $($pattern:tt)*) => {{
        bistack::patterns! { #[algorithm($algorithm)] struct P; $($pattern)* }
        let (all, mut stream): (Vec<Match>, _) = (P::find_overlapping($data).collect(), P::stream());
        let streamed: Vec<_> = $data.chunks(7).flat_map(|piece| stream.feed(piece).collect::<Vec<_>>()).collect();
        assert_eq!(streamed, all);
        (all, P::find_iter($data).collect::<Vec<_>>(), P::matches($data))
    }};
}

macro_rules! agree {
    ($data:ident, [$($algorithm:ident)*], $patterns:tt) => { $(agree!(@one $data, $algorithm, $patterns);)* };
    (@one $data:ident, $algorithm:ident, {$($pattern:tt)*}) => {
        assert_eq!(search!($data, $algorithm, $($pattern)*), search!($data, nfa, $($pattern)*))
    };
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    // Only a long haystack fills the lanes.
    let data = &*data.repeat(if data.last() == Some(&b'*') { 6_000 / data.len() } else { 1 });
    agree!(data, [table shift_or aho_corasick], { "abcd"; "bcda"; "éé"; "dabab"; });
    agree!(data, [table shift_or aho_corasick], { "ab"; "abcd"; "acd"; "dab"; "b"; });
    agree!(data, [table], { 'a'+ 'b'; "id" '0'..='9'+; 'x' ANY* 'y'; });
    agree!(data, [table aho_corasick], {
        "aa"; "ab"; "ac"; "ad"; "ba"; "bb"; "bc"; "bd"; "ca"; "cb"; "cc"; "cd"; "da"; "db"; "dc"; "dd"; "aaa"; "aba"; "aca";
        "ada"; "baa"; "bba"; "bca"; "bda"; "caab"; "cbab"; "ccab"; "cdab"; "daabc"; "dbabc"; "dcabc"; "ddabc"; "abcdabcd";
    });
});
