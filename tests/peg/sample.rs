//! The kinds of grammars that are drawn, and their inputs.

use crate::expression::Kit;
use crate::interpreter::Skips;

/// Why a grammar may be refused. The first is how pest and rust-peg refuse it too.
pub const REASONS: [&str; 4] =
    ["a round that matches nothing", "is written twice", "may each be left out", "can be empty, and stands under"];

pub struct Sample {
    pub head: &'static str,
    pub kit: Kit,
    pub skips: Skips,
    alphabet: &'static [&'static str],
}

pub const CHARACTERS: Sample = Sample {
    head: "#[scanner(none)] struct G;",
    kit: Kit { literals: &["a", "b", "a", "é", "ab", "aa", "aba"], has_characters: true, has_no_skip: false },
    skips: Skips::Nowhere,
    alphabet: &["a", "b", "é"],
};

pub const TOKENS: Sample = Sample {
    head: r#"struct G; skip ' '; token "a"; token "b"; token "é";"#,
    kit: Kit { literals: &["a", "b", "a", "é"], has_characters: false, has_no_skip: false },
    skips: Skips::BetweenTokens,
    alphabet: &["a", "b ", "é"],
};

pub const SPACED_CHARACTERS: Sample = Sample {
    head: "#[scanner(none)] struct G; skip ' ';",
    kit: Kit { literals: &["a", "b", "a", "ab", " ", "a b"], has_characters: true, has_no_skip: true },
    skips: Skips::BetweenParts,
    alphabet: &["a", "b", " "],
};

pub const SPACED_TOKENS: Sample = Sample {
    head: r#"struct G; skip ' '; token "a"; token "b";"#,
    kit: Kit { literals: &["a", "b"], has_characters: false, has_no_skip: true },
    skips: Skips::BetweenTokens,
    alphabet: &["a", "b", " "],
};

pub fn scale() -> u64 {
    std::env::var("BISTACK_SCALE").map_or(1, |scale| scale.parse().expect("a whole number"))
}

impl Sample {
    /// All texts of up to five members of the alphabet.
    pub fn texts(&self) -> Vec<String> {
        let mut all = vec![String::new()];
        let mut shorter = 0;
        for _ in 0..5 {
            let longer: Vec<_> = all[shorter..]
                .iter()
                .flat_map(|text| self.alphabet.iter().map(move |more| format!("{text}{more}")))
                .collect();
            shorter = all.len();
            all.extend(longer);
        }
        all
    }
}
