//! What a grammar of the sample may use. Faults lie where two features meet, so a sample holds every pair of them.

use crate::support::random::Random;

macro_rules! features {
    ($($(#[$doc:meta])* $feature:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Feature {
            $($(#[$doc])* $feature,)*
        }

        const ALL: &[Feature] = &[$($feature,)*];
    };
}

features! {
    Hooks,
    Guards,
    Modes,
    ReadOn,
    Contextual,
    /// Hooks, guards and `read_on!` blocks depend on what has been done to the state.
    ScansByState,
    /// Some actions name `state`, and write in its log.
    LoggedActions,
    InlineActions,
    GroupActions,
    /// Some actions fail by themselves. Those that name `state` can be made to fail in every grammar.
    FailingActions,
    EmptyRules,
    /// Actions read `span`. Direct code keeps positions only if they do.
    Spans,
    /// The values of some tokens borrow the input, so that a stream defers its actions.
    Borrowing,
    /// Literals are named tokens, or cases of a `nocase!`, and a lookahead keeps a keyword from being a name.
    Rivals,
    /// Tokens and skips nest, and look past their end.
    Nesting,
    ByteOrderMark,
    Crlf,
    /// The rules have conflicts, and fork at them.
    Forks,
    /// The grammar is ALL(k), and also runs top-down.
    TopDown,
}

use Feature::*;

/// The pairs that the macro refuses.
const REFUSED: &[[Feature; 2]] = &[[TopDown, Guards], [TopDown, Contextual], [TopDown, Forks]];

/// The fastest paths are only for grammars that have none of some features, which a fair draw would seldom give. Every
/// sixth grammar has none that keep direct code from holding its own scanners.
const NOT_WITH_INLINE_SCANNERS: &[Feature] = &[Hooks, Guards, Modes, Contextual, ScansByState];
/// Every twelfth has none of these either, so that its top-down program runs with no trial.
const NOT_WITHOUT_TRIAL: &[Feature] = &[LoggedActions, FailingActions];

#[derive(Clone, Debug)]
pub struct Features(Vec<Feature>);

impl Features {
    pub fn has(&self, feature: Feature) -> bool {
        self.0.contains(&feature)
    }

    fn has_both(&self, pair: &[Feature; 2]) -> bool {
        self.has(pair[0]) && self.has(pair[1])
    }

    fn remove(&mut self, unwanted: &[Feature]) {
        self.0.retain(|feature| !unwanted.contains(feature));
    }

    /// Those of the grammar at `index` of a sample.
    fn draw(index: usize, random: &mut Random) -> Self {
        let is_drawn = |&feature: &Feature| random.below(8) < if feature == LoggedActions { 7 } else { 4 };
        let mut features = Features(ALL.iter().copied().filter(is_drawn).collect());

        if index % 6 < 2 {
            features.remove(NOT_WITH_INLINE_SCANNERS);
        }
        if index.is_multiple_of(12) {
            features.remove(NOT_WITHOUT_TRIAL);
        }
        if index.is_multiple_of(6) {
            features.remove(&[TopDown, Forks]);
            features.0.push(TopDown);
        }
        for pair in REFUSED {
            if features.has_both(pair) {
                features.remove(&[random.pick(pair)]);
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

    let samples = std::iter::repeat_with(|| (0..count).map(|index| Features::draw(index, random)).collect());
    samples.take(1_000_000).find(covers_all).expect("the sample is too small to hold all pairs")
}
