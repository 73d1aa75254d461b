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

bistack::grammar! {
    #[fork(first)]
    struct Forks;
    pub arrows <- (arrow ";")*;
    arrow <- "(" "a" ** "," ")" "=>" arrow | "(" arrow ")" | "a";
    pub calls <- call*;
    call <- "a" | "(" "a" ")" ";" | "a" "(" "a" ")" ";";
    pub late <- low* "." | high* "!";
    low <- "a";
    high <- "a";
    pub chain <- chain "-" chain | "a";
    #[operators(tightest_first)]
    pub applied <- applied applied | "-" applied | applied "-" applied | "a";
    #[operators(tightest_first)]
    pub test <- test "~" test "&" test | test "&" test | "a";
}

bistack::grammar! {
    #[fork(first)]
    #[allow(deprecated)]
    struct Indirect;
    pub chain <- difference | "a";
    difference <- chain "-" chain;
}

bistack::grammar! {
    #[scanner(none)]
    #[fork(ordered)]
    struct Lazy;
    pub file <- (comment | 'a')*;
    comment <- "/*" lazy!(ANY*) "*/";
}

bistack::grammar! {
    #[fork(first)]
    struct Lists;
    pub sections <- section*;
    section <- entry+;
    entry <- "k"+ "v"+;
    pub padded <- blanks "1" (comma "1")* blanks;
    comma <- blanks "," blanks;
    blanks <- " "*;
    pub statements <- statement*;
    statement <- "?" statement (":" statement)? | "x" ";"? | ";";
    pub script <- ("n" "=" value | call)*;
    call <- prefix "(" value ")";
    prefix <- "n" | call | "(" value ")";
    #[operators(tightest_first)]
    value <- #[right] value "." value | prefix;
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
    ("forks in `(a);(a)=>a;`", "(a);(a)=>a;", "", |text| Forks::arrows().parse(text).into_iter().count()),
    ("ambiguous `a(a);a(a);`", "a(a);", "", |text| Forks::calls().parse(text).into_iter().count()),
    ("lists of lists", "kkvv", "", |text| Lists::sections().parse(text).into_iter().count()),
    ("ambiguous blanks", " 1 , ", "1", |text| Lists::padded().parse(text).into_iter().count()),
    ("dangling `else`, `;`?", "??x;:x", "", |text| Lists::statements().parse(text).into_iter().count()),
    ("short forks on a deep stack", "n(n).", "n", |text| {
        Lists::script().max_depth(usize::MAX).parse(&format!("n={text}")).into_iter().count()
    }),
    ("one fork open to the end", "a", "!", |text| Forks::late().parse(text).into_iter().count()),
    ("the ambiguous `a-a-a`", "a-", "a", |text| Forks::chain().parse(text).into_iter().count()),
    ("`-` as prefix and infix", "a-", "a", |text| Forks::applied().parse(text).into_iter().count()),
    ("`between` conditions", "a~a&a&", "a", |text| Forks::test().parse(text).into_iter().count()),
    ("lazy comments", "/*a*a*/a", "", |text| Lazy::file().parse(text).into_iter().count()),
    ("out of steps, indirectly", "a-", "a", |text| {
        Indirect::chain().parse(text).err().map_or(0, |error| error.column())
    }),
];

/// Operands of an ambiguous chain with indirect left recursion, which takes cubic time and quadratic memory.
const CHAINS: [usize; 2] = [25, 250];
const SIZES: [usize; 2] = [200_000, 2_000_000];

pub fn run() -> Result<String, String> {
    let mut report = format!("  {:<28}{:>11}{:>11}{:>8}{:>9}\n", "case", "200 kB", "2 MB", "time", "memory");
    for &(name, piece, end, work) in CASES {
        report += &row(name, &SIZES.map(|size| piece.repeat(size / piece.len()) + end), work);
    }

    let chains = CHAINS.map(|operands| vec!["a"; operands].join("-"));
    report += &format!("  {:<28}{:>11}{:>11}\n", "operands", CHAINS[0], CHAINS[1]);
    report += &row("the indirect `a-a-a`", &chains, |text| Indirect::chain().parse(text).into_iter().count());
    Ok(report)
}

/// The times of `work` on a text and on one of ten times its size, and how time and memory grow.
fn row(name: &str, texts: &[String; 2], work: fn(&str) -> usize) -> String {
    let mut times = [Duration::MAX; 2];
    for (index, text) in texts.iter().enumerate().cycle().take(6) {
        let start = Instant::now();
        black_box(work(text));
        times[index] = times[index].min(start.elapsed());
    }

    let [small, large] = texts.each_ref().map(|text| measure(|| work(text)).1.peak.max(1) as f64);
    let [first, second] = times;
    let ratio = second.div_duration_f64(first);
    format!("  {name:<28}{first:>11.1?}{second:>11.1?}{ratio:>7.1}×{:>8.1}×\n", large / small)
}
