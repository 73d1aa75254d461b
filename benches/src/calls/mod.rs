//! What each call costs under each kind of scanner, on ten bytes and on a large input.

mod grammars;
mod script;

use grammars::{Contextual, Hooks, Modes, Plain, Scannerless};
use script::Script;
use std::fmt::Write;
use std::hint::black_box;
use std::time::{Duration, Instant};

const LARGE: usize = 1_000_000;
/// How often the small input is parsed for one time.
const REPEATS: u32 = 2_000;
const ROUNDS: usize = 15;

const CALLS: [&str; 8] = ["parse", "tree", "recover", "parse_prefix", "find_iter", "find_nothing", "stream", "tokens"];

/// Makes a call, and tells whether its result is right. `None` if the grammar does not have that call.
type Call = Option<fn(&Script) -> bool>;

/// The [`CALLS`] of a grammar.
macro_rules! calls {
    ($grammar:ident) => {
        calls!(
            $grammar,
            Some(|script| $grammar::statement().find_iter(&script.text).count() == script.statements),
            Some(|script| $grammar::statement().find_iter(&script.without_keywords).count() == 0)
        )
    };
    ($grammar:ident, $find_iter:expr, $find_nothing:expr) => {
        [
            Some(|script| $grammar::script().parse(&script.text).is_ok_and(|value| value == script.operands)),
            Some(|script| {
                $grammar::script().tree(&script.text).is_ok_and(|tree| tree.root().span().end == script.text.len())
            }),
            Some(|script| $grammar::script().recover(&script.text).0 == Some(script.operands)),
            Some(|script| {
                $grammar::script().parse_prefix(&script.with_rest).ok() == Some((script.operands, script.text.len()))
            }),
            $find_iter,
            $find_nothing,
            Some(|script| {
                let mut stream = $grammar::script().stream();
                let is_fed = script.text.as_bytes().chunks(1 << 16).all(|piece| stream.feed(piece).is_ok());
                is_fed && stream.finish().is_ok_and(|value| value == script.operands)
            }),
            Some(|script| {
                let end = $grammar::tokens(&script.text).try_fold(0, |_, token| token.map(|token| token.span().end));
                // Under `tokens` no parser takes a line end, so the hook skips the last.
                end.is_ok_and(|end| end + 1 >= script.text.len())
            }),
        ]
    };
}

const SCANNERS: [(&str, [Call; CALLS.len()]); 5] = [
    ("plain", calls!(Plain)),
    ("modes", calls!(Modes)),
    ("contextual", calls!(Contextual)),
    ("hooks", calls!(Hooks, None, None)),
    ("none", calls!(Scannerless)),
];

pub(crate) fn run() -> Result<String, String> {
    let (small, large) = (Script::small(), Script::generated(LARGE));
    let nanoseconds = |time: Duration| time.as_secs_f64() * 1e9 / f64::from(REPEATS);
    let speed = |time: Duration| large.text.len() as f64 / 1e6 / time.as_secs_f64();
    let small_table = table("10 bytes, ns", &best_times(&small, REPEATS)?, &nanoseconds);
    Ok(small_table + "\n" + &table("1 MB, MB/s", &best_times(&large, 1)?, &speed))
}

/// For each call and each scanner.
type Times = [[Option<Duration>; SCANNERS.len()]; CALLS.len()];

/// All calls take turns, so that a slow spell of the machine hits them alike.
fn best_times(script: &Script, repeats: u32) -> Result<Times, String> {
    let mut times = Times::default();
    for _ in 0..ROUNDS {
        for (column, (scanner, calls)) in SCANNERS.iter().enumerate() {
            for (row, call) in calls.iter().enumerate() {
                let Some(call) = call else { continue };
                let start = Instant::now();
                if !(0..repeats).all(|_| call(black_box(script))) {
                    return Err(format!("{} gives a wrong result under the scanner `{scanner}`", CALLS[row]));
                }
                let time = start.elapsed();
                times[row][column] = Some(times[row][column].map_or(time, |best| best.min(time)));
            }
        }
    }
    Ok(times)
}

fn table(title: &str, times: &Times, figure: &dyn Fn(Duration) -> f64) -> String {
    let mut table = format!("  {title:<14}");
    SCANNERS.iter().for_each(|(scanner, _)| _ = write!(table, "{scanner:>12}"));
    for (call, row) in CALLS.iter().zip(times) {
        _ = write!(table, "\n  {call:<14}");
        for time in row {
            _ = write!(table, "{:>12}", time.map_or("-".into(), |time| format!("{:.0}", figure(time))));
        }
    }
    table + "\n"
}

#[cfg(test)]
mod tests {
    use super::{SCANNERS, Script};

    #[test]
    fn each_call_gives_the_right_result() {
        for script in [Script::small(), Script::generated(5_000)] {
            for (scanner, calls) in SCANNERS {
                assert!(calls.into_iter().flatten().all(|call| call(&script)), "{scanner}");
            }
        }
    }
}
