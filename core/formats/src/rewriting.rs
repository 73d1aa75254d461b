//! The table of a `rewrite!`.

/// The unit below the last character, which `EOI` matches.
pub const END: u32 = 0x11_0000;
/// The byte that the automata read for [`END`]. UTF-8 has no such byte.
pub const END_BYTE: u8 = 0xff;

crate::table_format! {
    /// The rules of a rewriter.
    pub struct Rules;
    /// Writes [`Rules`].
    pub struct RulesWriter;
    numbers {
        /// How many rules there are.
        count,
    }
    sections {
        /// For each rule, the length of its body, or 0 if that varies.
        lengths,
        /// For each rule, the shape of its body with a mark around each part, or 0 if the head carries none.
        shaped,
        /// For each rule, a list of twice a character, or of one more than twice the index of a part of the body.
        heads,
        /// The lists that other sections point to.
        lists,
    }
}
