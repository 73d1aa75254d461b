//! What a grammar needs of the run time.
//!
//! The macro works this out once. Each shortcut, in the macro or at run time, asks here whether it applies, so two of
//! them cannot come to differ about a grammar.

macro_rules! needs {
    ($($(#[$doc:meta])* $need:ident,)*) => {
        /// The features that a grammar uses.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub struct Needs {
            $($(#[$doc])* pub $need: bool,)*
        }

        /// The number of each need's bit.
        #[allow(non_camel_case_types)]
        enum Bit {
            $($need,)*
        }

        impl Needs {
            /// The number that stands for these needs in a table.
            pub const fn to_bits(self) -> usize {
                0 $(| (self.$need as usize) << Bit::$need as usize)*
            }

            /// The inverse of [`Needs::to_bits`].
            pub const fn from_bits(bits: usize) -> Self {
                Needs { $($need: bits >> Bit::$need as usize & 1 == 1,)* }
            }
        }
    };
}

needs! {
    /// A hook runs when something is scanned.
    hooks,
    /// A hook calls `can_take`.
    hooks_ask_parser,
    /// A guard can give a token another kind.
    guards,
    /// A token or a skip can enter a mode.
    modes,
    /// A match can be made longer by `read_on!`.
    reads_on,
    /// Such a block names `state`.
    reads_on_by_state,
    /// The scanner offers only the tokens that the parser can take.
    contextual,
    /// The text around a token decides which of several terminals it is.
    token_variants,
    /// The grammar has no scanner, and its skips are rules.
    skip_rules,
    /// One of those has a name.
    named_skip_rules,
    /// The tokens come from another lexer.
    foreign,
    /// Some skip can only open the input.
    opening_skips,
    /// Some rule has `ERROR` in it.
    error_alternatives,
    /// Some reduction runs an action that names `state`, or any action where there are guards.
    observable_actions,
    /// The action of some token names `state` or can fail, so that it shows whether it has run.
    telling_tokens,
    /// An action may touch a part of the state that a hook, a guard or a `read_on!` block does, so that their order shows.
    scanner_shares_state,
    /// Such an action may also change which tokens are scanned, so that actions must run even where no value is wanted.
    actions_steer_scanner,
    /// An action that shares the state with the scanner may run while a value on the stack borrows the input.
    shares_state_while_borrowing,
    /// Some cell of the table forks.
    forks,
    /// Some rule is hidden, or a reduction can hand a rule back, so that a tree cannot be written as the parser goes.
    tree_drafts,
    /// The code of some reduction reads its handle's symbols or span, or can fail, which gives an error that span.
    spans,
}

impl Needs {
    /// All that a grammar can need if none of its Rust code runs.
    pub const WITHOUT_CODE: Self = Needs {
        modes: true,
        contextual: true,
        token_variants: true,
        skip_rules: true,
        named_skip_rules: true,
        opening_skips: true,
        error_alternatives: true,
        forks: true,
        tree_drafts: true,
        ..Needs::from_bits(0)
    };

    /// Whether what is scanned can depend on what code has done, so that text cannot be scanned ahead of actions, or twice.
    pub const fn scans_by_state(self) -> bool {
        self.hooks || self.guards || self.reads_on_by_state
    }

    /// Whether the scanner's step remembers something from one token to the next, besides its position.
    pub const fn scanner_has_memory(self) -> bool {
        self.hooks || self.modes || self.contextual
    }

    /// Whether the token at a place follows from the text alone, so that scanning can run ahead, and be done again.
    pub const fn scans_by_position(self) -> bool {
        !self.scans_by_state() && self.takes_matches_as_they_are()
    }

    /// Whether a match that does not read on is a skip or a token as it stands, though a guard may give it another kind.
    pub const fn takes_matches_as_they_are(self) -> bool {
        !self.scanner_has_memory() && !self.foreign && !self.token_variants
    }

    /// Whether a second parse, with no actions, takes the same steps as the first and changes nothing.
    pub const fn can_replay(self) -> bool {
        !self.scans_by_state() && !self.foreign && !self.forks
    }

    /// Whether the contextual scanner can go back and choose again, as it has changed nothing on its way.
    pub const fn can_choose_again(self) -> bool {
        self.contextual && !self.modes && !self.hooks
    }

    /// Whether the scanner asks what the parser can take.
    pub const fn consults_parser(self) -> bool {
        self.contextual || self.hooks_ask_parser
    }

    /// Whether each symbol on the stack must have its own kind and end, whether or not an action reads it.
    pub const fn exact_symbols(self) -> bool {
        self.hooks || self.error_alternatives || self.forks || self.skip_rules
    }
}

/// How much of the symbols on the stack the actions of a grammar read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reads {
    /// Only their values.
    Nothing,
    /// How many a handle has.
    Height,
    /// Their kinds and spans.
    Symbols,
}
