//! What ten times the input costs, on the worst cases.

use super::memory::measure;
use std::hint::black_box;
use std::time::{Duration, Instant};

bistack::grammar! {
    struct Overshoot;
    token A <- 'a';
    token B <- 'a'* 'b';
}

bistack::grammar! {
    #[scanner(nfa)]
    struct OvershootNfa;
    token A <- 'a';
    token B <- 'a'* 'b';
}

bistack::grammar! {
    struct Window;
    token Far <- ('a' | 'b')* 'a' ('a' | 'b'){24};
}

bistack::grammar! {
    struct Sums;
    token Number <- '0'..='9'+;
    pub statement <- sum ";";
    sum <- sum "+" term | term;
    term <- "(" sum ")" | Number;
}

bistack::patterns! {
    struct Runs;
    'a'+;
}

/// A name, the piece that is repeated, what ends the input, and the work.
type Case = (&'static str, &'static str, &'static str, fn(&str) -> usize);

const CASES: &[Case] = &[
    ("tokens `a` and `a* b`", "a", "", |text| Overshoot::tokens(text).count()),
    ("the same by the NFA", "a", "", |text| OvershootNfa::tokens(text).count()),
    ("`(a|b)* a (a|b){24}`", "aab", "", |text| Window::tokens(text).count()),
    ("find_overlapping of `a+`", "a", "", |text| Runs::find_overlapping(text).count()),
    ("find_iter in `(((`", "(", "", |text| Sums::statement().find_iter(text).count()),
    ("find_iter in `1+1+1`", "1+", "", |text| Sums::statement().find_iter(text).count()),
    ("parse of `1+1+1;`", "1+", "1;", |text| Sums::statement().parse(text).into_iter().count()),
    ("its error at the end", "1+", ";", |text| Sums::statement().parse(text).err().map_or(0, |error| error.column())),
    ("its tree", "1+", "1;", |text| Sums::statement().tree(text).map_or(0, |tree| tree.root().leaves().count())),
    ("recover from `1++1++`", "1+2+3+4++", "1;", |text| Sums::statement().recover(text).1.len()),
    ("recover from one error", "1+", ";", |text| Sums::statement().recover(text).1.len()),
];

const SIZES: [usize; 2] = [200_000, 2_000_000];

pub fn run() -> Result<String, String> {
    let mut report = format!("  {:<28}{:>11}{:>11}{:>8}{:>9}\n", "case", "200 kB", "2 MB", "time", "memory");
    for &(name, piece, end, work) in CASES {
        let texts = SIZES.map(|size| piece.repeat(size / piece.len()) + end);
        let mut times = [Duration::MAX; 2];
        for (index, text) in texts.iter().enumerate().cycle().take(6) {
            let start = Instant::now();
            black_box(work(text));
            times[index] = times[index].min(start.elapsed());
        }
        let [small, large] = texts.each_ref().map(|text| measure(|| work(text)).1.peak.max(1) as f64);
        let (ratio, [first, second]) = (times[1].div_duration_f64(times[0]), times);
        report += &format!("  {name:<28}{first:>11.1?}{second:>11.1?}{ratio:>7.1}×{:>8.1}×\n", large / small);
    }
    Ok(report)
}
