//! The haystack and the words. The build script shares this, as `patterns!` needs its words at compile time.

use crate::rng::Rng;
use std::collections::BTreeSet;

/// The size of the haystack.
pub const BYTES: usize = 4_000_000;
/// The numbers of words in the race.
pub const COUNTS: [usize; 3] = [8, 100, 5_000];
/// The numbers of words at which the algorithms are compared. All are too many for a prefilter.
pub const COMPARED_COUNTS: [usize; 3] = [40, 400, 4_000];

/// At least `bytes` of English-like text: made-up words with roughly Zipfian frequencies.
pub fn text(bytes: usize) -> String {
    let [onsets, vowels, codas] = [
        ",,,t,t,th,s,s,h,w,b,c,d,f,g,l,m,n,p,r,v,st,pr,ch,sh,tr",
        "e,e,e,e,a,a,a,o,o,i,i,i,u,ea,ou,y",
        ",,,,,,n,n,r,r,s,t,d,l,m,ng,nd,st,ck",
    ]
    .map(|list| list.split(',').collect::<Vec<_>>());
    let mut rng = Rng(2);
    let word = |rank: usize| {
        let syllables = 1 + rng.below(if rank < 128 { 1 } else { 3 });
        (0..syllables).flat_map(|_| [rng.pick(&onsets), rng.pick(&vowels), rng.pick(&codas)]).collect()
    };
    let vocabulary: Vec<String> = (0..1 << 15).map(word).collect();
    let mut out = String::new();
    while out.len() < bytes {
        let octave = 1 << rng.below(15);
        out += &vocabulary[octave + rng.below(octave)];
        out += if rng.below(8) > 0 { " " } else { rng.pick(&[", ", ". ", ".\n"]) };
    }
    out
}

/// `n` distinct lower-case words of 4 to 12 letters, drawn evenly from the vocabulary of `text`.
pub fn words(text: &str, n: usize) -> Vec<&str> {
    let fits = |w: &&str| (4..=12).contains(&w.len()) && w.bytes().all(|b| b.is_ascii_lowercase());
    let all: BTreeSet<_> = text.split(|c: char| !c.is_alphanumeric()).filter(fits).collect();
    assert!(all.len() >= n, "the text has only {} suitable words", all.len());
    let (mut rng, mut all) = (Rng(3), Vec::from_iter(all));
    (0..n).map(|_| all.swap_remove(rng.below(all.len()))).collect()
}
