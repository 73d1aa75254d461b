//! The DFA of one decision, which reads ahead until it knows which branches to allow.
//!
//! It stops as early as it can. Where no branch matches, the parse fails whichever is taken. So once only one can still
//! match, that one is picked, and the parser finds any error where it really is.

use super::Branch;
use super::futures::{FAILED, Future, Futures, SURE, UNKNOWN};
use super::network::Network;
use super::product::{Target, reachable_results};
use crate::SymbolId;
use crate::util::{BitSet, CollectVec, Interner, PushAll, Set};

/// How many ways the exact futures of a grammar may look at, and then the open ones.
const EXACT_WORK: usize = 3_000_000;
const OPEN_WORK: usize = 600_000;
/// The most states of one decision.
const STATES: usize = 4_000;
/// Past so many, a decision that has branches with recursion is tried in another way.
const FEW_STATES: usize = 600;
/// After how many states, from one token, the branches with recursion count as ones that may match.
const OPEN_STATES: usize = 80;
/// How many futures are searched for a match of a branch, before it gets the benefit of the doubt.
const SEARCHED: usize = 100;

/// The number of the result where no branch matches.
const NO_MATCH: usize = 0;

pub struct Decided {
    /// Where each first token leads.
    pub starts: Vec<Target>,
    /// For each first token, the places of the branches that it leaves in question. It allows all others, which
    /// cannot go on with it, and so matter only where a prefix ends.
    pub in_question: Vec<Vec<usize>>,
    /// Where each token leads from each state.
    pub rows: Vec<Vec<Target>>,
    /// For each result, whether it allows each branch.
    pub results: Vec<Vec<bool>>,
    /// Whether it can read into a skip that nests too deep to follow. The branch then bars no other.
    pub meets_recursion: bool,
}

/// A branch that a token leaves in question.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Rival {
    place: usize,
    future: Future,
    /// Whether its future is exact, so that a match of it bars the later ones.
    bars: bool,
    /// Whether a sentence could have ended in it. It then stays allowed after it has failed, as that may be a prefix.
    has_prefix: bool,
}

pub struct Decider<'n> {
    network: &'n Network<'n>,
    futures: Futures<'n>,
    open_work: usize,
}

/// How a DFA is to be made.
#[derive(Clone, Copy)]
struct Plan<'p> {
    /// The first tokens after which the branches with recursion are followed.
    contested: &'p BitSet,
    /// Whether they also are after a token that an earlier branch without recursion can begin with.
    opens_beside_barring: bool,
    /// For how many states they are followed.
    open_states: usize,
    /// Past so many states it is given up.
    states: usize,
}

/// A DFA in the making.
struct Draft {
    branches: usize,
    states: Interner<Vec<Rival>>,
    results: Interner<Vec<bool>>,
    rows: Vec<Vec<Target>>,
    meets_recursion: bool,
}

impl<'n> Decider<'n> {
    pub fn new(network: &'n Network<'n>) -> Self {
        Decider { network, futures: Futures::new(network, EXACT_WORK), open_work: OPEN_WORK }
    }

    /// `None` if it would be too large.
    pub fn decide(&mut self, index: usize, contested: &BitSet) -> Option<Decided> {
        let usual = Plan { contested, opens_beside_barring: false, open_states: OPEN_STATES, states: STATES };
        if self.network.decisions[index].branches.iter().all(|branch| branch.pattern.is_some()) {
            return self.decide_by(index, usual);
        }
        // Beside a branch that bars them, those with recursion are followed too. The DFA then stops as soon as they have
        // failed, and does not rule that branch out for one that has failed sooner, which would show an error too early.
        let beside_barring = Plan { opens_beside_barring: true, states: FEW_STATES, ..usual };
        self.decide_by(index, beside_barring)
            .or_else(|| self.decide_by(index, Plan { states: FEW_STATES, ..usual }))
            .or_else(|| {
                self.decide_by(index, Plan { open_states: FEW_STATES, states: 2 * FEW_STATES, ..beside_barring })
            })
            .or_else(|| self.decide_by(index, usual))
    }

    fn decide_by(&mut self, index: usize, plan: Plan) -> Option<Decided> {
        let decision = &self.network.decisions[index];
        let branches = &decision.branches;
        let mut draft = Draft::new(branches.len());
        let viable = branches.iter().map(|branch| self.viable_tokens(branch)).collect_vec();
        let is_nullable = branches.iter().map(|branch| self.is_nullable(branch)).collect_vec();

        let (mut starts, mut in_question) = (Vec::new(), Vec::new());
        for token in 0..self.network.grammar.terminals {
            let is_viable = |&place: &usize| decision.is_written || viable[place].contains(token);
            let last = (0..branches.len()).rfind(is_viable).unwrap_or(0);
            let places = (0..=last).filter(|place| is_viable(place) || is_nullable[*place]).collect_vec();
            // An error alternative is taken whatever the text is.
            let is_free = places.len() < 2 || token == SymbolId::ERROR.index() || part_ways(branches, &places);
            if is_free && !decision.is_written {
                starts.push(Target::Result(NO_MATCH));
                in_question.push(Vec::new());
                continue;
            }

            let has_recursion = places.iter().any(|&place| branches[place].pattern.is_none());
            let has_barring = places.iter().any(|&place| place < last && branches[place].pattern.is_some());
            let opens = has_recursion && (plan.contested.contains(token) || plan.opens_beside_barring && has_barring);
            let mut rivals = Vec::new();
            for &place in &places {
                let bars = branches[place].pattern.is_some() && !(has_recursion && place == last);
                let future = self.future(&branches[place], bars, opens)?;
                // The marks of a decision that bars nothing are not asked at the end of a prefix.
                let has_prefix = !decision.bars_nothing() && self.futures.can_end_sentence(future);
                rivals.push(Rival { place, future, bars, has_prefix });
            }
            let limit = draft.rows.len() + plan.open_states;
            starts.push(self.step(&rivals, true, &mut draft)?[token]);
            self.explore(&mut draft, limit, plan.states)?;
            in_question.push(places);
        }
        Some(draft.finish(starts, in_question))
    }

    /// The tokens that can be next at the start of `branch`.
    fn viable_tokens(&self, branch: &Branch) -> BitSet {
        let mut tokens = BitSet::new(self.network.grammar.terminals);
        for &node in &self.network.marks[branch.mark.index()].followers {
            tokens.union_with(&self.network.next_tokens(node));
        }
        // A rule that only lookaheads use has no sentence to stand in.
        if let Some(start) = self.network.marks[branch.mark.index()].pattern {
            tokens.union_with(&self.network.first_tokens(start));
        }
        tokens
    }

    fn is_nullable(&self, branch: &Branch) -> bool {
        self.network.marks[branch.mark.index()].pattern.is_some_and(|start| self.network.can_end(start))
    }

    fn future(&mut self, branch: &Branch, bars: bool, opens: bool) -> Option<Future> {
        let mark = &self.network.marks[branch.mark.index()];
        match mark.pattern {
            Some(start) if bars => self.futures.exact(&[start]),
            _ if opens => Some(self.with_open_work(|futures| futures.open(&mark.followers)).unwrap_or(SURE)),
            _ => Some(SURE),
        }
    }

    /// Open futures only spare the parser some forks. So they have a budget of their own, and may run out of it.
    fn with_open_work<T>(&mut self, job: impl FnOnce(&mut Futures) -> Option<T>) -> Option<T> {
        std::mem::swap(&mut self.futures.work, &mut self.open_work);
        let result = job(&mut self.futures);
        std::mem::swap(&mut self.futures.work, &mut self.open_work);
        result
    }

    /// Gives each state its row. From the state `limit` on, it gives up on open futures.
    fn explore(&mut self, draft: &mut Draft, limit: usize, most: usize) -> Option<()> {
        while let Some(rivals) = draft.states.values().get(draft.rows.len()).cloned() {
            if draft.rows.len() > most {
                return None;
            }
            let row = self.step(&rivals, draft.rows.len() < limit, draft)?;
            draft.rows.push(row);
        }
        Some(())
    }

    /// Where each token leads from `rivals`.
    fn step(&mut self, rivals: &[Rival], follows_open: bool, draft: &mut Draft) -> Option<Vec<Target>> {
        // Were the others ruled out beside one that is not followed, an error could show before they have failed.
        let follows_open = follows_open && rivals.iter().all(|rival| rival.bars || rival.future != SURE);
        let mut rows = Vec::new();
        for (index, rival) in rivals.iter().enumerate() {
            let is_hopeless = |other: &Rival| !other.bars && self.futures.overlap(other.future, rival.future);
            let gives_up = !follows_open || rivals[..index].iter().chain(&rivals[index + 1..]).any(is_hopeless);
            let row = match rival.bars {
                true => Some(self.futures.row(rival.future)?),
                false if rival.future == FAILED => Some(vec![FAILED; self.network.grammar.terminals].into()),
                false if gives_up => None,
                false => self.with_open_work(|futures| futures.row(rival.future)),
            };
            rows.push(row);
        }

        let mut row = Vec::new();
        let mut last = (Vec::new(), Target::Result(NO_MATCH));
        for token in 0..self.network.grammar.terminals {
            let mut left = Vec::new();
            for (rival, row) in rivals.iter().zip(&rows) {
                let future = row.as_ref().map_or(SURE, |row| row[token]);
                if future == UNKNOWN {
                    draft.meets_recursion = true;
                    left.push(Rival { future: SURE, bars: false, ..*rival });
                } else if future != FAILED || rival.has_prefix {
                    let has_prefix = rival.has_prefix || self.futures.can_end_sentence(future);
                    left.push(Rival { future, has_prefix, ..*rival });
                }
                if future == SURE && rival.bars {
                    break;
                }
            }
            // Where only prefixes are left, the error is to come from a branch that has got this far.
            if !left.is_empty() && left.iter().all(|rival| rival.future == FAILED) {
                left = rivals.iter().map(|rival| Rival { future: FAILED, ..*rival }).collect_vec();
            }
            if left != last.0 {
                last = (left.clone(), draft.target(left));
            }
            row.push(last.1);
        }
        Some(row)
    }

    /// Whether the branch at `place` is never taken, as earlier ones take its input, or its own first parts that of its last.
    pub fn is_dead(&mut self, index: usize, place: usize, decided: &Decided) -> bool {
        let branch = &self.network.decisions[index].branches[place];
        let viable = self.viable_tokens(branch);
        if viable.iter().any(|token| !decided.in_question[token].contains(&place)) {
            return self.never_matches(branch);
        }
        let mut work = viable.iter().map(|token| decided.starts[token]).collect_vec();
        let mut seen = Set::default();
        while let Some(target) = work.pop() {
            match target {
                Target::Result(result) if decided.results[result][place] => return self.never_matches(branch),
                Target::State(state) if seen.insert(state) => work.extend_from_slice(&decided.rows[state]),
                _ => {}
            }
        }
        !viable.is_empty()
    }

    fn never_matches(&mut self, branch: &Branch) -> bool {
        let Some(start) = self.network.marks[branch.mark.index()].pattern.filter(|_| branch.may_starve) else {
            return false;
        };
        let search = |futures: &mut Futures| {
            let mut work = vec![futures.exact(&[start])?];
            let mut seen = Set::default();
            while let Some(future) = work.pop() {
                if future == SURE || future == UNKNOWN || seen.len() > SEARCHED {
                    return Some(false);
                } else if seen.insert(future) {
                    let row = futures.row(future)?;
                    work.push_all(row.iter().rev().copied().chain(row.contains(&SURE).then_some(SURE)));
                }
            }
            Some(true)
        };
        self.with_open_work(search).unwrap_or(false)
    }
}

/// Whether the branches at `places` all differ in a token that they read before any rule ends. The table then tells them
/// apart by itself, and no input matches two of them.
fn part_ways(branches: &[Branch], places: &[usize]) -> bool {
    let differ = |first: usize, second: usize| {
        let pairs = branches[first].lead.iter().zip(&branches[second].lead);
        let in_step = pairs.take_while(|(one, other)| one.is_some() == other.is_some());
        let mut sets = in_step.filter_map(|(one, other)| one.as_ref().zip(other.as_ref()));
        sets.any(|(one, other)| one.iter().all(|token| other.binary_search(token).is_err()))
    };
    places.iter().enumerate().all(|(index, &first)| places[..index].iter().all(|&second| differ(first, second)))
}

impl Draft {
    fn new(branches: usize) -> Self {
        let mut draft = Draft {
            branches,
            states: Interner::default(),
            results: Interner::default(),
            rows: Vec::new(),
            meets_recursion: false,
        };
        draft.results.intern(vec![false; branches]);
        draft
    }

    fn target(&mut self, rivals: Vec<Rival>) -> Target {
        let alive = rivals.iter().filter(|rival| rival.future != FAILED).count();
        let is_of_use = |rival: &Rival| alive > 1 || rival.bars && rivals.len() > 1;
        if rivals.iter().any(|rival| rival.future != SURE && rival.future != FAILED && is_of_use(rival)) {
            return Target::State(self.states.intern(rivals));
        }
        let mut allows = vec![false; self.branches];
        rivals.iter().for_each(|rival| allows[rival.place] = true);
        Target::Result(self.results.intern(allows))
    }

    /// Replaces each state that has only one result by that, and a failure of all branches by one that has come as far.
    fn finish(mut self, mut starts: Vec<Target>, in_question: Vec<Vec<usize>>) -> Decided {
        let mut reachable = reachable_results(&self.rows, self.results.len());
        reachable.iter_mut().for_each(|results| results.retain(|&result| result != NO_MATCH));
        let settle = |target: &mut Target, fallback: usize| {
            if let Target::State(state) = *target
                && reachable[state].len() < 2
            {
                *target = Target::Result(reachable[state].first().copied().unwrap_or(NO_MATCH));
            }
            if *target == Target::Result(NO_MATCH) {
                *target = Target::Result(fallback);
            }
        };
        starts.iter_mut().for_each(|start| settle(start, NO_MATCH));
        for (row, results) in self.rows.iter_mut().zip(&reachable) {
            row.iter_mut().for_each(|target| settle(target, results.first().copied().unwrap_or(NO_MATCH)));
        }
        Decided {
            starts,
            in_question,
            rows: self.rows,
            results: self.results.values().to_vec(),
            meets_recursion: self.meets_recursion,
        }
    }
}
