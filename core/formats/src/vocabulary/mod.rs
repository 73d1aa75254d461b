//! The vocabulary of a grammar, which joins its table to its lexicon and names their numbers.

mod patterns;

pub use patterns::{ModeChange, PatternEntry, continues_word};

use crate::ids::{RuleId, StateId, SymbolId};
use crate::needs::Needs;
use crate::table::List;
use crate::text::valid_start;
use alloc::vec::Vec;

crate::table_format! {
    /// What the numbers of a table and a lexicon stand for. A *string* is an index into `bounds`.
    pub struct Vocabulary;
    /// Writes a [`Vocabulary`].
    pub struct VocabularyWriter;
    numbers {
        /// How many scanner modes there are. Start `m` of the lexicon holds all patterns of mode `m`, and the
        /// start after those holds the skips that can only open the input.
        modes,
        /// The bits of the grammar's [`Needs`].
        need_bits,
        /// How many terminals recovery counts as one token. Without a scanner it is several.
        symbols_per_word,
        /// 1 if the action of some token may change what a guard or a hook does.
        observable_tokens,
        /// How many classes of tokens the automaton has that picks [variants](crate::variants).
        ahead_class_count,
    }
    sections {
        /// The bytes of all strings.
        strings,
        /// Where each string begins, and where the last one ends.
        bounds,
        /// The cells of each symbol's [`SymbolEntry`].
        symbols,
        /// The cells of each pattern's [`PatternEntry`].
        patterns,
        /// If a skip has a name: for each pattern, the symbol of that name, or 0. Those symbols come after all of the table.
        skip_names,
        /// Under the contextual scanner, the start of the lexicon for each state and mode.
        starts,
        /// If any pattern has [lookalikes](Vocabulary::lookalikes_of): for each pattern, a list with three cells for each.
        lookalikes,
        /// If any token has [variants](crate::variants): for each terminal, the one that the grammar writes.
        originals,
        /// If a rule has `#[no_skip]`: for each terminal, its variant for after a skip.
        after_skip,
        /// If there are long lookaheads: for each token that they can read, 0, or one more than the state after it.
        ahead_starts,
        /// For each such token, its class.
        ahead_classes,
        /// For each state and class, a [`Step`](crate::variants::Step).
        ahead_moves,
        /// For each state, a list of the results that it can lead to.
        ahead_results,
        /// For each such token, a list of its first result, and then of its variant for each result from that on.
        ahead_variants,
        /// If a lookahead can end an entry: for each entry, its [`PrefixEnd`].
        prefix_ends,
        /// For each terminal, the one that marks the end of a prefix before it. `ERROR` stands for text that is no token.
        end_markers,
        /// For each state, 1 if the symbol that led to it may be in a stretch whose text an action reads.
        capturing,
        /// Where skips are rules: for each state, 1 if it is inside a skip and nothing else.
        skipping,
        /// If there are several modes: for each pattern, its mode and the string that names it.
        pattern_modes,
        /// The cells of each [`Group`], the larger ones first.
        groups,
        /// Without a scanner, for each state, a list of pairs: a character that it shifts, and a string that names it there.
        literals,
        /// For each terminal, its [`Sort`](super::hints::Sort) and whether it is a bracket.
        sorts,
        /// Pairs of an opening bracket and one that closes it.
        brackets,
        /// If there are brackets: for each state, the innermost one that a rule of it has opened, or 0.
        enclosing,
        /// If there are hooks: the cells of a [`HookEntry`](super::hints::HookEntry) for each pattern, and for the end.
        hooks,
        /// If there are guards: for each terminal, a list of the kinds that it can have.
        guards,
        /// For each rule, the string that spells it.
        rules,
        /// The lists that other sections point to.
        lists,
    }
    derived {
        /// What the grammar needs of the run time.
        pub needs: Needs = Needs::from_bits(need_bits),
    }
}

/// The symbol of a skip that has no name.
pub const UNNAMED_SKIP: SymbolId = SymbolId::EOI;

/// What is known of a symbol.
#[derive(Clone, Copy, Debug, Default)]
pub struct SymbolEntry {
    /// The string that names it in the grammar.
    pub name: usize,
    /// The string that names it for people.
    pub label: usize,
    /// The string that is its text where the input does not hold it.
    pub sample: usize,
    /// Whether an action may read its text.
    pub is_read: bool,
    /// Whether it can be part of a longer stretch whose text an action reads.
    pub is_captured: bool,
    /// Whether a repair can put it in, because its sample is a whole token.
    pub is_insertable: bool,
    /// Whether it stands for a group. A tree has no node for it, and gives its children to its parent.
    pub is_hidden: bool,
    /// Whether it is a rule with an action that names `span`.
    pub sees_span: bool,
    /// Whether it is a token with an action.
    pub has_action: bool,
    /// Whether its value is kept on a stack, and borrows the input.
    pub borrows: bool,
    /// Whether it is a skip that has a name.
    pub is_named_skip: bool,
}

/// Where a prefix of the input can end, for one entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PrefixEnd {
    /// Wherever the input could, as no lookahead sees what follows.
    Anywhere,
    /// Only with the input.
    WithInput,
    /// Where a parse from this state takes the end marker of the next token.
    Marked(StateId),
}

impl PrefixEnd {
    /// Its cell in a vocabulary's `prefix_ends`.
    pub fn cell(self) -> usize {
        match self {
            PrefixEnd::Anywhere => 0,
            PrefixEnd::WithInput => 1,
            PrefixEnd::Marked(start) => start.index() + 2,
        }
    }
}

/// Terminals that an error names as one.
#[derive(Clone, Copy, Debug)]
pub struct Group {
    /// The string that names them.
    pub label: usize,
    /// The labelled rule that they begin, or `None` for a class.
    pub rule: Option<SymbolId>,
    /// A list of the terminals.
    pub terminals: usize,
    /// A list of states. For a rule, those in which it has begun with something empty. For a class, those in which a rule
    /// uses it; with none, it names its terminals in any state.
    pub states: usize,
}

/// `EOI` is never scanned and is no rule, so its number is free to mean "none".
const fn optional(cell: usize) -> Option<SymbolId> {
    if cell == SymbolId::EOI.index() { None } else { Some(SymbolId::new(cell)) }
}

impl SymbolEntry {
    const CELLS: usize = 4;

    /// Appends this entry to a vocabulary's `symbols`.
    pub fn write(self, cells: &mut Vec<usize>) {
        cells.extend([
            self.name,
            self.label,
            self.sample,
            usize::from(self.is_read)
                | usize::from(self.is_captured) << 1
                | usize::from(self.is_insertable) << 2
                | usize::from(self.is_hidden) << 4
                | usize::from(self.has_action) << 5
                | usize::from(self.borrows) << 6
                | usize::from(self.is_named_skip) << 7
                | usize::from(self.sees_span) << 3,
        ]);
    }
}

impl Group {
    const CELLS: usize = 4;

    /// Appends this group to a vocabulary's `groups`.
    pub fn write(self, cells: &mut Vec<usize>) {
        cells.extend([self.label, self.rule.map_or(0, SymbolId::index), self.terminals, self.states]);
    }
}

impl<'t> Vocabulary<'t> {
    fn bytes(&self, string: usize) -> &'t [u8] {
        &self.strings.bytes()[self.bounds.get(string)..self.bounds.get(string + 1)]
    }

    /// The string with this number.
    pub fn string(&self, string: usize) -> &'t str {
        valid_start(self.bytes(string))
    }

    /// The text that `symbol` has where the input does not hold it.
    pub fn sample(&self, symbol: SymbolId) -> &'t [u8] {
        self.bytes(self.symbol(symbol).sample)
    }

    /// What is known of `symbol`.
    #[inline]
    pub fn symbol(&self, symbol: SymbolId) -> SymbolEntry {
        let cell = |cell| self.symbols.get(symbol.index() * SymbolEntry::CELLS + cell);
        let (is_read, is_captured) = (cell(3) & 1 != 0, cell(3) & 2 != 0);
        SymbolEntry {
            name: cell(0),
            label: cell(1),
            sample: cell(2),
            is_read,
            is_captured,
            is_insertable: cell(3) & 4 != 0,
            is_hidden: self.is_hidden(symbol),
            has_action: cell(3) & 32 != 0,
            borrows: cell(3) & 64 != 0,
            is_named_skip: cell(3) & 128 != 0,
            sees_span: self.sees_span(symbol),
        }
    }

    /// [`SymbolEntry::is_hidden`] alone, which is a constant where `symbol` is.
    #[inline(always)]
    pub const fn is_hidden(&self, symbol: SymbolId) -> bool {
        self.symbols.get(symbol.index() * SymbolEntry::CELLS + 3) & 16 != 0
    }

    /// [`SymbolEntry::sees_span`] alone, which is a constant where `symbol` is.
    #[inline(always)]
    pub const fn sees_span(&self, symbol: SymbolId) -> bool {
        self.symbols.get(symbol.index() * SymbolEntry::CELLS + 3) & 8 != 0
    }

    /// Whether that holds of any symbol.
    pub const fn sees_any_span(&self) -> bool {
        let mut count = self.symbols.len() / SymbolEntry::CELLS;
        while count > 0 && !self.sees_span(SymbolId::new(count - 1)) {
            count -= 1;
        }
        count > 0
    }

    /// The name of `symbol` in the grammar. A literal is in double quotes.
    pub fn name(&self, symbol: SymbolId) -> &'t str {
        self.string(self.symbol(symbol).name)
    }

    /// The same, or `skip` if it `is_skipped` and has no name.
    pub fn name_of_leaf(&self, symbol: SymbolId, is_skipped: bool) -> &'t str {
        if is_skipped && symbol == UNNAMED_SKIP { "skip" } else { self.name(symbol) }
    }

    /// The name of `symbol` for people.
    pub fn label(&self, symbol: SymbolId) -> &'t str {
        self.string(self.symbol(symbol).label)
    }

    /// `rule` as the grammar spells it, without bindings and actions.
    pub fn rule(&self, rule: RuleId) -> &'t str {
        self.string(self.rules.get(rule.index()))
    }

    /// Where a prefix can end that is parsed from `start`.
    #[inline]
    pub fn prefix_end(&self, start: StateId) -> PrefixEnd {
        match if start.index() < self.prefix_ends.len() { self.prefix_ends.get(start.index()) } else { 0 } {
            0 => PrefixEnd::Anywhere,
            1 => PrefixEnd::WithInput,
            cell => PrefixEnd::Marked(StateId::new(cell - 2)),
        }
    }

    /// The groups, the larger ones first.
    pub fn groups(&self) -> impl Iterator<Item = Group> {
        let cells = self.groups;
        let group = move |at| Group {
            label: cells.get(at),
            rule: optional(cells.get(at + 1)),
            terminals: cells.get(at + 2),
            states: cells.get(at + 3),
        };
        (0..cells.len()).step_by(Group::CELLS).map(group)
    }

    /// Without a scanner, the names of the literals that `character` can be a part of, if it is shifted from `state`.
    pub fn literals_with(&self, state: StateId, character: SymbolId) -> Vec<&'t str> {
        let mut names = Vec::new();
        if state.index() < self.literals.len() {
            let mut cells = self.list(self.literals.get(state.index()));
            while let (Some(terminal), Some(name)) = (cells.next(), cells.next()) {
                names.extend((terminal == character.index()).then(|| self.string(name)));
            }
        }
        names
    }

    /// A list of the vocabulary.
    #[inline]
    pub fn list(&self, list: usize) -> List<'t> {
        self.lists.list(list)
    }
}
