//! What a grammar of the sample may use. Faults lie where two features meet, so a sample holds every pair of them.

use crate::support::random::Random;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    Hooks,
    Guards,
    Modes,
    ReadOn,
    Contextual,
    /// Hooks, guards and `read_on!` blocks depend on what has been done to the state.
    ScansByState,
    InlineActions,
    GroupActions,
    /// Some actions fail by themselves. Those that name `state` can be made to fail in every grammar.
    FailingActions,
    EmptyRules,
    /// Actions read `span`. Direct code keeps positions only if they do.
    Spans,
    ByteOrderMark,
    Crlf,
    /// The grammar is ALL(k), and also runs top-down.
    TopDown,
}

use Feature::*;

const ALL: &[Feature] = &[
    Hooks,
    Guards,
    Modes,
    ReadOn,
    Contextual,
    ScansByState,
    InlineActions,
    GroupActions,
    FailingActions,
    EmptyRules,
    Spans,
    ByteOrderMark,
    Crlf,
    TopDown,
];

/// The pairs that the macro refuses.
const REFUSED: &[[Feature; 2]] = &[[TopDown, Guards], [TopDown, Contextual]];

#[derive(Clone, Debug)]
pub struct Features(Vec<Feature>);

impl Features {
    pub fn has(&self, feature: Feature) -> bool {
        self.0.contains(&feature)
    }

    fn has_both(&self, pair: &[Feature; 2]) -> bool {
        self.has(pair[0]) && self.has(pair[1])
    }

    fn draw(random: &mut Random) -> Self {
        let mut features = Features(ALL.iter().copied().filter(|_| random.below(2) == 0).collect());
        for pair in REFUSED {
            if features.has_both(pair) {
                let dropped = random.pick(pair);
                features.0.retain(|&feature| feature != dropped);
            }
        }
        features
    }
}

/// The features of `count` grammars. Of any two features, some grammar has both, and some has only the first.
pub fn covering_all_pairs(count: usize, random: &mut Random) -> Vec<Features> {
    let covers = |sample: &Vec<Features>, pair: [Feature; 2]| {
        let is_refused = REFUSED.contains(&pair) || REFUSED.contains(&[pair[1], pair[0]]);
        let has_both = sample.iter().any(|features| features.has_both(&pair));
        let has_only_first = sample.iter().any(|features| features.has(pair[0]) && !features.has(pair[1]));
        (has_both || is_refused) && (has_only_first || pair[0] == pair[1])
    };
    let covers_all =
        |sample: &Vec<Features>| ALL.iter().all(|&first| ALL.iter().all(|&second| covers(sample, [first, second])));

    let samples = std::iter::repeat_with(|| (0..count).map(|_| Features::draw(random)).collect());
    samples.take(100_000).find(covers_all).expect("the sample is too small to hold all pairs")
}
