//! The index types that tables and their builders share.

/// Declares index newtypes over `u32`.
#[doc(hidden)]
#[macro_export]
macro_rules! index_types {
    ($($(#[$doc:meta])* $vis:vis struct $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $vis struct $name(u32);

        #[allow(dead_code)]
        impl $name {
            /// The id of the element at `index`. Builders keep their counts far below `u32::MAX`.
            #[inline(always)]
            $vis const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// The position in the list that this id points into.
            #[inline(always)]
            $vis const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

index_types! {
    /// A grammar symbol. Terminals come first, then nonterminals.
    pub struct SymbolId;
    /// A state of the parser's table.
    pub struct StateId;
    /// One way to reduce: a head, a body and an action.
    pub struct RuleId;
    /// A pattern of the scanner. At equal length the lower id wins.
    pub struct PatternId;
    /// A mode of the scanner. Scanning starts in mode 0.
    pub struct ModeId;
}

impl SymbolId {
    /// The end of the input.
    pub const EOI: Self = Self(0);
    /// The terminal of error alternatives. No scanner produces it.
    pub const ERROR: Self = Self(1);
    /// How many terminals every grammar has before its own.
    pub const BUILT_IN: usize = 2;
}
