//! What recovery costs at worst: for one error in a real file, and for a text that is all garbage.

use super::damage::Damaged;
use super::table::{Language, Sound};
use crate::rng::Rng;
use std::time::{Duration, Instant};

/// The most bytes of garbage that are put into a real file.
const BURST: usize = 60;
const SIZES: [usize; 2] = [100_000, 1_000_000];

pub fn heading() -> String {
    let for_one_error = format!("{:>14}{:>14}", "wrong token", "some garbage");
    format!(
        "  {:<8}{:>28}{:>24}\n  {:<8}{for_one_error}{:>12}{:>12}\n",
        "", "slowest, for one error", "all garbage", "", "100 kB", "1 MB"
    )
}

/// The row for `language`, from so many `copies` of each kind. Each time is that of the whole call, with its tree.
pub fn row(language: &Language, files: &[Sound], copies: usize) -> String {
    let mut rng = Rng(15);
    let with_wrong_token = (0..copies).map(|_| {
        let file = &files[rng.below(files.len())];
        Damaged::new(&file.text, &file.theirs.tokens, &mut rng).text
    });
    let token = slowest_for_one_error(language, with_wrong_token);

    let with_garbage = (0..copies).map(|copy| {
        let file = &files[rng.below(files.len())];
        let (before, after) = file.text.split_at(file.theirs.tokens[rng.below(file.theirs.tokens.len())].start);
        let size = rng.below(BURST);
        [before, &GARBAGE[copy % GARBAGE.len()](files, size, &mut rng), after].concat()
    });
    let burst = slowest_for_one_error(language, with_garbage);

    let [small, large] = SIZES.map(|size| {
        let times = GARBAGE.map(|garbage| timed(language, &garbage(files, size, &mut rng)).0);
        times.into_iter().max().unwrap_or_default()
    });
    format!("  {:<8}{token:>14.1?}{burst:>14.1?}{small:>12.1?}{large:>12.1?}\n", language.name)
}

/// The time that recovering from `text` takes, and the number of its errors.
fn timed(language: &Language, text: &str) -> (Duration, usize) {
    let start = Instant::now();
    let (errors, _) = (language.recover)(text);
    (start.elapsed(), errors)
}

fn slowest_for_one_error(language: &Language, texts: impl Iterator<Item = String>) -> Duration {
    let for_one_error = |text: &str| {
        let (time, errors) = timed(language, text);
        time.checked_div(errors as u32).unwrap_or_default()
    };
    // A new record is measured once more, as it may be that of the machine.
    texts.fold(Duration::ZERO, |slowest, text| match for_one_error(&text) {
        time if time > slowest => time.min(for_one_error(&text)).max(slowest),
        _ => slowest,
    })
}

/// Makes about so many bytes that mean nothing.
type Garbage = fn(&[Sound], usize, &mut Rng) -> String;

const GARBAGE: [Garbage; 3] = [
    |_, size, rng| fill(size, || char::from(b' ' + rng.below(96) as u8).to_string().replace('\x7f', "\n")),
    |_, size, rng| fill(size, || char::from(rng.below(256) as u8).to_string()),
    |files, size, rng| fill(size, || any_token(files, rng)),
];

fn fill(size: usize, mut piece: impl FnMut() -> String) -> String {
    let mut text = String::new();
    while text.len() < size {
        text += &piece();
    }
    text
}

/// A token of one of `files`, and a blank or at times a line end.
fn any_token(files: &[Sound], rng: &mut Rng) -> String {
    let file = &files[rng.below(files.len())];
    let token = &file.text[file.theirs.tokens[rng.below(file.theirs.tokens.len())].clone()];
    format!("{token}{}", if rng.below(10) == 0 { '\n' } else { ' ' })
}
