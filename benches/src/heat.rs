//! Timing the entries of a race on one input.

use std::fmt;
use std::hint::black_box;
use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

/// As a reference: the fastest entry that is neither bistack nor written by hand.
pub const FASTEST_PEER: &str = "fastest";

/// A heat whose rounds take longer than this ends early, but not before a third of them.
const TIME_FOR_A_ROUND: Duration = Duration::from_millis(400);

type Timer<'a> = Box<dyn FnMut() -> Duration + 'a>;

/// Entries that gave the right result for one input.
pub struct Heat<'a> {
    bytes: usize,
    entries: Vec<(&'static str, Timer<'a>)>,
    duels: Vec<Duel>,
}

/// Two entries whose ratio is reported, whatever the reference is.
#[derive(Clone, Copy, Debug)]
struct Duel {
    entry: &'static str,
    peer: &'static str,
}

/// The times of a heat. It prints as a table.
#[derive(Clone, Debug)]
pub struct Report {
    bytes: usize,
    timings: Vec<Timing>,
    reference: usize,
    duels: Vec<Duel>,
}

#[derive(Clone, Debug)]
struct Timing {
    name: &'static str,
    best: Duration,
    /// Far above `best` on a noisy machine.
    median: Duration,
}

impl<'a> Heat<'a> {
    /// A heat with no entries, on an input of this size.
    pub fn new(bytes: usize) -> Self {
        Heat { bytes, entries: Vec::new(), duels: Vec::new() }
    }

    /// Adds an entry, unless its result is wrong.
    pub fn enter<T>(
        &mut self,
        name: &'static str,
        mut parse: impl FnMut() -> T + 'a,
        is_right: impl FnOnce(&T) -> bool,
    ) -> Result<(), String> {
        if !is_right(&parse()) {
            return Err(format!("{name} gives a different result"));
        }
        // Two calls a turn, so that one runs without the previous entry's heap and caches.
        self.entries.push((name, Box::new(move || time(&mut parse).min(time(&mut parse)))));
        Ok(())
    }

    /// Asks for a line with the speed of `entry` divided by that of `peer`, if both take part.
    pub fn compare(&mut self, entry: &'static str, peer: &'static str) {
        self.duels.push(Duel { entry, peer });
    }

    /// Gives every entry a turn in each round, so that a slow spell of the machine hits all alike.
    pub fn run(mut self, rounds: NonZeroUsize, reference: &str) -> Result<Report, String> {
        let names: Vec<_> = self.entries.iter().map(|entry| entry.0).collect();
        let is_peer = |name: &str| !name.starts_with("bistack") && name != "hand";
        let is_reference = |name: &str| name == reference || reference == FASTEST_PEER && is_peer(name);
        if !names.iter().any(|name| is_reference(name)) {
            return Err(format!("no entry is named {reference}; there are {}", names.join(", ")));
        }
        let mut turns = vec![Vec::new(); names.len()];
        let start = Instant::now();
        for round in 0..rounds.get() {
            let is_out_of_time = start.elapsed().div_duration_f64(TIME_FOR_A_ROUND) > rounds.get() as f64;
            if is_out_of_time && round >= rounds.get().div_ceil(3) {
                break;
            }
            for ((_, timer), times) in self.entries.iter_mut().zip(&mut turns) {
                times.push(timer());
            }
        }
        let timings = names.into_iter().zip(turns).map(|(name, mut times)| {
            times.sort();
            Timing { name, best: times[0], median: times[times.len() / 2] }
        });
        let timings: Vec<_> = timings.collect();
        let references = (0..timings.len()).filter(|&index| is_reference(timings[index].name));
        let reference = references.min_by_key(|&index| timings[index].best).unwrap_or(0);
        Ok(Report { bytes: self.bytes, timings, reference, duels: self.duels })
    }
}

/// Dropping the result is not timed.
fn time<T>(parse: &mut impl FnMut() -> T) -> Duration {
    let start = Instant::now();
    let _result = black_box(black_box(parse)());
    start.elapsed()
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let reference = &self.timings[self.reference];
        writeln!(f, "  {:<24}{:>9}{:>11}{:>9}  speed / {}", "entry", "MB/s", "best", "median", reference.name)?;
        for &Timing { name, best, median } in &self.timings {
            let speed = self.bytes as f64 / 1e6 / best.as_secs_f64();
            let noise = (median.div_duration_f64(best) - 1.0) * 100.0;
            let ratio = reference.best.div_duration_f64(best);
            writeln!(f, "  {name:<24}{speed:>9.1}{best:>11.2?}{noise:>+8.0}%  {ratio:.2}")?;
        }

        let best_of = |name| self.timings.iter().find(|timing| timing.name == name).map(|timing| timing.best);
        for &Duel { entry, peer } in &self.duels {
            if let (Some(entry_time), Some(peer_time)) = (best_of(entry), best_of(peer)) {
                writeln!(f, "  {entry} / {peer}: {:.2}", peer_time.div_duration_f64(entry_time))?;
            }
        }
        Ok(())
    }
}
