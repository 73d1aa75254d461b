//! The scanner as direct code: a tail for each state that a first byte leads to, and *sites* that choose among them.

use super::contests::Contests;
use super::flow::FEW_WAYS;
use super::tail::{Found, Outcome, Tail};
use super::{Code, grouped, item_name, number, numbers, runs};
use crate::lower::Model;
use bistack_automata::PatternId;
use bistack_automata::lexicon::Dfa;
use bistack_automata::lexicon::moves::{Move, Moves, targets};
use bistack_automata::util::{Arrange, BitSet, CollectVec, Interner, Map};
use bistack_formats::lexicon::MAX_DIRECT_STATES;
use bistack_formats::vocabulary::{ModeChange, UNNAMED_SKIP};
use proc_macro2::{Ident, Literal, TokenStream};

/// How many ranges a vector scan compares with.
const MAX_RANGES: usize = 5;

/// Bytes in ascending order.
type ByteSet = Vec<usize>;

pub struct Scanner<'s> {
    model: &'s Model<'s>,
    pub(super) dfa: &'s Dfa,
    source: Moves<'s>,
    pub(super) moves: Map<usize, Vec<Move>>,
    /// Each with the state in which it begins, by ascending state.
    tails: Vec<(usize, Tail)>,
    /// How many modes have direct code.
    modes: usize,
    /// For each site, its mode and the tails that it has. Site `m` has all tails of mode `m`.
    sites: Interner<(usize, Vec<usize>)>,
    contests: Contests,
    /// Tables with a cell for each byte, whose bits tell which sets it is in.
    tables: Interner<Vec<u8>>,
    /// The sets that are passed over by vector scans.
    runs: Interner<ByteSet>,
    /// The first states of the conditions that tails ask.
    pub(super) conditions: Interner<usize>,
}

impl<'s> Scanner<'s> {
    /// That of all modes, or else of the first. `None` if that would be too large too.
    pub fn new(model: &'s Model<'s>, dfa: &'s Dfa) -> Option<Self> {
        match model.checked.source.items.modes.len() {
            0 => Self::of_modes(model, dfa, 1),
            others => Self::of_modes(model, dfa, 1 + others).or_else(|| Self::of_modes(model, dfa, 1)),
        }
    }

    fn of_modes(model: &'s Model<'s>, dfa: &'s Dfa, modes: usize) -> Option<Self> {
        let (moves, tails, sites, contests, tables, runs, conditions) = Default::default();
        let source = Moves::new(dfa, !model.checked.source.bytes);
        let mut scanner =
            Scanner { model, dfa, source, moves, tails, modes, sites, contests, tables, runs, conditions };
        let mut work = dfa.starts[..modes].to_vec();
        while let Some(state) = work.pop() {
            if scanner.moves.len() > MAX_DIRECT_STATES {
                return None;
            } else if !scanner.moves.contains_key(&state) {
                work.extend(targets(scanner.moves_of(state)));
            }
        }
        if model.checked.options.is_contextual {
            scanner.contests = Contests::new(model, dfa, &scanner.moves);
        }

        let all_moves = (0..modes).flat_map(|mode| scanner.first_moves(mode)).copied().collect_vec();
        let mut room = MAX_DIRECT_STATES;
        for first in targets(&all_moves) {
            let tail = scanner.tail(first, &mut room)?;
            scanner.tails.push((first, tail));
        }
        for mode in 0..modes {
            let firsts = targets(scanner.first_moves(mode));
            scanner.sites.intern((mode, firsts));
        }
        Some(scanner)
    }

    pub(super) fn moves_of(&mut self, state: usize) -> &[Move] {
        self.moves.entry(state).or_insert_with(|| self.source.of(state))
    }

    fn first_moves(&self, mode: usize) -> &[Move] {
        &self.moves[&self.dfa.starts[mode]]
    }

    fn tail_at(&self, first: usize) -> &Tail {
        &self.tails[self.tails.partition_point(|&(other, _)| other < first)].1
    }

    /// Whether a site can answer other than with a token, for input that is good.
    pub fn can_doubt(&self) -> bool {
        self.model.has_hooks()
            || self.first_moves(0).contains(&Move::Unsure)
            || self.tails.iter().any(|(_, tail)| tail.can_doubt)
    }

    /// A statement that scans the next token into `__run`. With a set of `wanted` tokens it is written out, and may be
    /// unsure of the others.
    pub fn call(&mut self, wanted: Option<&BitSet>) -> TokenStream {
        let Some(wanted) = wanted else {
            return code!(__run.kind = __direct::shared_site(__bytes, &mut __run.cursor););
        };
        let is_wanted = |found: &Found| !matches!(found, Found::Token(token) if !wanted.contains(token.index()));
        let tails = self.tails.iter().filter(|(_, tail)| tail.can_doubt || tail.finds.iter().any(is_wanted));
        let site = item_name("site", self.sites.intern((0, tails.map(|&(first, _)| first).collect_vec())));
        code!(__run.kind = __direct::#site::<false>(__bytes, &mut __run.cursor);)
    }

    /// If the parser `shares_steps`, there is one copy of each large tail.
    pub fn finish(mut self, shares_steps: bool) -> Code {
        let sites = self.sites.values().to_vec();
        let mut items: TokenStream =
            sites.iter().enumerate().map(|(index, site)| self.site(index, site.0, &site.1)).collect();
        items.extend(self.tails.iter().map(|(_, tail)| tail.item(shares_steps)));
        for first in self.conditions.values().to_vec() {
            items.extend(self.condition(first));
        }
        for (index, set) in self.runs.values().iter().enumerate() {
            let (name, run) = (item_name("long_run", index), vector_run(set));
            items.extend(code! {
                #[cold]
                #[inline(never)]
                fn #name(bytes: &[u8], at: usize) -> usize { __bistack::run_end(bytes, at, #run) }
            });
        }
        for (index, cells) in self.tables.values().iter().enumerate() {
            let (name, cells) = (item_name("SET", index), Literal::byte_string(cells));
            items.extend(code!(static #name: [u8; 256] = *#cells;));
        }
        // It gets no reference to the cursor, so that the caller's can stay in registers.
        items.extend(code! {
            #[inline(always)]
            pub fn shared_site(bytes: &[u8], cursor: &mut Cursor) -> usize {
                #[inline(never)]
                fn apart(bytes: &[u8], end: usize, horizon: usize) -> [usize; 4] {
                    let mut cursor = Cursor { start: end, end, horizon, other_skips: 0, zero: 0 };
                    [site0::<false>(bytes, &mut cursor), cursor.start, cursor.end, cursor.other_skips]
                }
                let [answer, start, end, other_skips] = apart(bytes, cursor.end, cursor.horizon);
                (cursor.start, cursor.end) = (start, end);
                cursor.other_skips += other_skips;
                answer
            }
        });
        let mut methods = code! {
            #[inline(always)]
            fn scan<const __SHOWS_SKIPS: ::core::primitive::bool>(
                __bytes: &[::core::primitive::u8],
                __cursor: &mut __bistack::Cursor,
            ) -> ::core::primitive::usize {
                __direct::site0::<__SHOWS_SKIPS>(__bytes, __cursor)
            }
        };
        if self.modes > 1 {
            let (modes, sites) = ((1..self.modes).map(number), (1..self.modes).map(|mode| item_name("site", mode)));
            methods.extend(code! {
                #[inline(always)]
                fn scan_in_mode<const __SHOWS_SKIPS: ::core::primitive::bool>(
                    __mode: ::core::primitive::usize,
                    __bytes: &[::core::primitive::u8],
                    __cursor: &mut __bistack::Cursor,
                ) -> ::core::primitive::usize {
                    match __mode {
                        #(#modes => __direct::#sites::<__SHOWS_SKIPS>(__bytes, __cursor),)*
                        _ => __bistack::UNSURE,
                    }
                }
            });
        }
        Code { items, methods, ..Code::default() }
    }

    fn site(&mut self, index: usize, mode: usize, tails: &[usize]) -> TokenStream {
        let mut blanks = None;
        let mut arms = Vec::new();
        for (bytes, step) in grouped(self.first_moves(mode).iter().copied().enumerate()) {
            let Move::To(first) = step else { continue };
            if blanks.is_none() && self.is_run_of_blanks(first, &bytes) {
                // Most tokens follow no blank or one, and two plain tests cost less than a jump and a vector scan.
                let (is_blank, run) = (self.test(&bytes), self.run(&bytes));
                let Tail { call, finds, .. } = self.tail_at(first);
                let count = (finds[0] != Found::Skip(UNNAMED_SKIP)).then(|| code!(cursor.other_skips += 1;));
                blanks = Some(code! {
                    if #is_blank {
                        if SHOWS_SKIPS { let (answer, end) = #call; (cursor.start, cursor.end) = (at, end); return answer; }
                        #count
                        at += 1;
                        if #is_blank { at += 1; #run }
                    }
                });
            } else if tails.contains(&first) {
                arms.push((bytes, first));
            }
        }
        let choice = self.choice(arms);
        let name = item_name("site", index);
        code! {
            #[inline(always)]
            pub fn #name<const SHOWS_SKIPS: bool>(bytes: &[u8], cursor: &mut Cursor) -> usize {
                let mut at = cursor.end;
                loop {
                    #blanks
                    let (answer, end) = #choice;
                    if SHOWS_SKIPS || answer < SKIPPED {
                        cursor.start = at;
                        cursor.end = end;
                        return answer;
                    }
                    cursor.other_skips += 1;
                    at = end;
                }
            }
        }
    }

    /// An expression that calls the tail for the byte at `at`. Each of `arms` has some bytes, and the state that they lead to.
    fn choice(&mut self, mut arms: Vec<(ByteSet, usize)>) -> TokenStream {
        let tests_bits = (3..=FEW_WAYS).contains(&arms.len());
        if tests_bits {
            arms.arrange_by(|(bytes, _)| std::cmp::Reverse(bytes.len()));
        }
        let mut bits = vec![0; 256];
        if tests_bits {
            for (index, (bytes, _)) in arms.iter().enumerate() {
                bytes.iter().for_each(|&byte| bits[byte] = 1 << index);
            }
        }
        let table = tests_bits.then(|| item_name("SET", self.tables.intern(bits)));

        let arm = |(index, (bytes, first)): (usize, (ByteSet, usize))| {
            let (call, bit, pattern) = (&self.tail_at(first).call, number(1 << (index % FEW_WAYS)), numbers(bytes));
            match &table {
                Some(table) => code!(Some(byte) if (#table[byte as usize] ^ cursor.zero) & #bit != 0 => #call,),
                None => code!(Some(#pattern) => #call,),
            }
        };
        let arms = arms.into_iter().enumerate().map(arm);
        // The scanner's step runs the hook of the end, and notes that it has come there.
        let end = (!self.model.has_hooks()).then(|| code!(None => (0, at),));
        code!(match bytes.get(at).copied() { #(#arms)* #end _ => (UNSURE, at) })
    }

    /// Whether the tail at `first` is a plain skip of any number of the `bytes` that lead to it.
    fn is_run_of_blanks(&self, first: usize, bytes: &[usize]) -> bool {
        let tail = self.tail_at(first);
        let only_loops = self.loop_of(first) == bytes && targets(&self.moves[&first]) == [first];
        only_loops && matches!(*tail.finds, [Found::Skip(_)]) && !tail.can_doubt
    }

    /// What matches in `state`.
    pub(super) fn outcome(&self, state: usize) -> Outcome {
        let mut outcome = Outcome::default();
        for &id in &self.dfa.states[state].accepts {
            let Some(start) = self.dfa.states[state].condition(id) else {
                outcome.sure = Some(self.found(id, state));
                break;
            };
            outcome.conditional.push((self.found(id, state), self.dfa.starts[start]));
        }
        outcome
    }

    fn found(&self, id: PatternId, state: usize) -> Found {
        let pattern = &self.model.patterns[id.index()];
        let is_plain = pattern.change == ModeChange::Stay && pattern.hook.is_none() && pattern.read_on.is_none();
        let is_contested =
            !pattern.yields.is_empty() && self.contests.has_rival(state) || !pattern.lookalikes.is_empty();
        if is_plain && !is_contested {
            pattern.symbol.map_or(Found::Skip(self.model.skip_name(pattern)), Found::Token)
        } else {
            Found::Special(id)
        }
    }

    /// The bytes on which `state` stays.
    pub(super) fn loop_of(&self, state: usize) -> ByteSet {
        (0..256).filter(|&byte| self.moves[&state][byte] == Move::To(state)).collect_vec()
    }

    /// A condition: the byte at `at` is in `set`.
    fn test(&mut self, set: &[usize]) -> TokenStream {
        if runs(set.iter().copied()).len() <= 2 {
            let pattern = numbers(set.iter().copied());
            return code!((match bytes.get(at) { Some(#pattern) => true, _ => false }));
        }
        let table = self.table_of(set);
        code!((match bytes.get(at) { Some(&byte) => #table[byte as usize] != 0, None => false }))
    }

    /// The name of a table whose cells are 1 for the bytes in `set`, and 0 for the others.
    pub(super) fn table_of(&mut self, set: &[usize]) -> Ident {
        let mut cells = vec![0; 256];
        set.iter().for_each(|&byte| cells[byte] = 1);
        item_name("SET", self.tables.intern(cells))
    }

    /// The same as [`Scanner::run`], for a run that is likely to be short.
    pub(super) fn run_bytewise(&mut self, set: &[usize]) -> TokenStream {
        let test = self.test(set);
        code!(while #test { at += 1; })
    }

    /// A statement that moves `at` past the bytes in `set`.
    pub(super) fn run(&mut self, set: &[usize]) -> TokenStream {
        let Some(run) = vector_run(set) else { return self.run_bytewise(set) };
        let long_run = item_name("long_run", self.runs.intern(set.to_vec()));
        code!(at = match __bistack::run_step(bytes, at, #run) { Ok(end) => end, Err(at) => #long_run(bytes, at) };)
    }
}

/// `set` as a `Run`, unless that would have too many ranges.
fn vector_run(set: &[usize]) -> Option<TokenStream> {
    let inside = runs(set.iter().copied());
    let outside = runs((0..256).filter(|byte| !set.contains(byte)));
    let is_negated = outside.len() < inside.len();
    let ranges = if is_negated { outside } else { inside };
    let lows = ranges.iter().map(|range| number(range.0));
    let highs = ranges.iter().map(|range| number(range.1));
    (ranges.len() <= MAX_RANGES).then(|| code!(Run { ranges: [#((#lows, #highs)),*], is_negated: #is_negated }))
}
