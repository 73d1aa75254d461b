//! Short grammars whose tables have thousands of states, and a trivial one to measure them by.

use crate::rng::Rng;

/// Each grammar has the struct `Grammar` and the entry `start`.
pub const TRIVIAL: &str = r#"struct Grammar; pub start <- "a"*;"#;

/// Each with its name.
pub fn large() -> [(&'static str, String); 2] {
    [("lines of at most 998 characters", counted_lines()), ("400 keywords with no scanner", keywords(400))]
}

/// The body of a message, as in RFC 5322.
fn counted_lines() -> String {
    r#"#[scanner(none)] struct Grammar; class T(' '..='~'); pub start <- (T{0,998} "\r\n")* T{0,998};"#.to_owned()
}

fn keywords(count: usize) -> String {
    let mut rng = Rng(9);
    let mut words = std::collections::BTreeSet::new();
    while words.len() < count {
        let length = 4 + rng.below(7);
        words.insert((0..length).map(|_| char::from(b'a' + rng.below(26) as u8)).collect::<String>());
    }
    let words: Vec<_> = words.iter().map(|word| format!("nocase!({word:?})")).collect();
    format!(r#"#[scanner(none)] struct Grammar; pub start <- (keyword " ")*; keyword <- {};"#, words.join(" | "))
}
