//! The pieces of steps that are functions of their own, which the states of a larger grammar share.
//!
//! Such a step knows nothing of the top state. Its rare cases are calls that do not come back to it, so that it need not
//! save registers for them.

use super::{Direct, Exit, Plan};
use crate::grammar::Language;
use crate::parser::Known;
use bistack_formats::ids::SymbolId;
use bistack_formats::table::Origin;

impl<L: Language, P: Plan> Direct<'_, L, P> {
    /// Runs the body of a step. False if direct code has to stop, and then [`Direct::exit`] says why.
    #[inline(always)]
    pub fn attempt(&mut self, step: impl FnOnce(&mut Self) -> Result<(), Exit>) -> bool {
        let result = step(self);
        if let Err(exit) = result {
            self.exit = exit;
        }
        result.is_ok()
    }

    /// Makes room for the top frame, and then takes `step` as [`Direct::attempt`] does.
    #[cold]
    #[inline(never)]
    pub fn grow_and_take(&mut self, step: impl FnOnce(&mut Self) -> bool) -> bool {
        if self.stack.grow() {
            return step(self);
        }
        self.exit = Exit::TooDeep;
        false
    }

    /// As [`Direct::select`], where the handle is not empty or has been selected before, so that nothing is stored.
    #[inline(always)]
    pub fn locate_handle(&mut self, origin: usize, head: usize) {
        self.head = SymbolId::new(head);
        self.stack.select(Known::NOTHING, Origin::from_code(origin));
    }

    /// As [`Direct::reduce`] after [`Direct::locate_handle`]. The new top frame opens no rule, until its edge says so.
    #[inline(always)]
    pub fn locate_and_reduce(&mut self, origin: usize, rule: usize, head: usize, is_read: bool) {
        self.locate_handle(origin, head);
        self.show_reduction(rule);
        self.stack.clear_depth();
        let head = SymbolId::new(head);
        if !is_read || Origin::from_code(origin) == Origin::Back(0) {
            self.stack.replace(head, is_read);
        } else if self.stack.widen_first_symbol(head) {
            self.stack.replace(head, false);
        } else {
            self.replace_ragged_handle();
        }
    }

    #[inline(never)]
    fn replace_ragged_handle(&mut self) {
        self.stack.replace(self.head, true);
    }
}

/// The arm of a choice that `row` gives for `number`. Beyond its end that is 0.
#[inline(always)]
pub fn arm_in(row: &[u8], number: usize) -> u8 {
    if number < row.len() { row[number] } else { 0 }
}
