//! What the forks of a grammar have taught, which outlasts a parse.
//!
//! A short input has few forks, and each is new to it. So with `std`, a parse borrows the memory of an earlier one, and hands it on
//! when it ends. Two parses at once each have their own. It changes how many steps a parse takes, and not which reading wins.

use super::cache::Cache;
use super::predict::Predictor;
use alloc::boxed::Box;

#[derive(Clone, Debug, Default)]
pub struct Memory {
    pub predictor: Predictor,
    pub cache: Cache,
}

/// A memory that is fetched at the first fork, and put back at the end.
#[derive(Debug, Default)]
pub struct Loan {
    memory: Option<Box<Memory>>,
    /// The address of the table, if that lasts as long as the program.
    pub table: Option<usize>,
}

impl Loan {
    #[inline]
    pub fn get(&self) -> Option<&Memory> {
        self.memory.as_deref()
    }

    #[inline]
    pub fn get_mut(&mut self) -> &mut Memory {
        self.memory.get_or_insert_with(|| Loan::fetch(self.table))
    }

    #[cold]
    fn fetch(table: Option<usize>) -> Box<Memory> {
        let mut memory = table.and_then(spare::take).unwrap_or_default();
        memory.predictor.begin_parse(table.is_some() && cfg!(feature = "std"));
        memory
    }

    /// A copy for a fork that is open.
    pub fn with_its_memory(&self) -> Self {
        Loan { memory: self.memory.clone(), table: self.table }
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        if let (Some(table), Some(memory)) = (self.table, self.memory.take()) {
            spare::put(table, memory);
        }
    }
}

/// A copy borrows a memory of its own, so the cursors of an open fork do not hold for it.
impl Clone for Loan {
    fn clone(&self) -> Self {
        Loan { memory: None, table: self.table }
    }
}

#[cfg(feature = "std")]
mod spare {
    use super::Memory;
    use alloc::boxed::Box;
    use alloc::vec::Vec;
    use std::sync::Mutex;

    /// How many memories are kept, for all grammars together.
    const MAX_SPARE: usize = 32;

    /// Each with the address of its table, the one that was used last at the end.
    static SPARE: Mutex<Vec<(usize, Box<Memory>)>> = Mutex::new(Vec::new());

    pub fn take(table: usize) -> Option<Box<Memory>> {
        let mut spare = SPARE.lock().ok()?;
        let index = spare.iter().rposition(|known| known.0 == table)?;
        Some(spare.remove(index).1)
    }

    pub fn put(table: usize, memory: Box<Memory>) {
        // A panic may have left it half written.
        let (Ok(mut spare), false) = (SPARE.lock(), std::thread::panicking()) else { return };
        if spare.len() == MAX_SPARE {
            spare.remove(0);
        }
        spare.push((table, memory));
    }
}

#[cfg(not(feature = "std"))]
mod spare {
    use super::Memory;
    use alloc::boxed::Box;

    pub fn take(_table: usize) -> Option<Box<Memory>> {
        None
    }

    pub fn put(_table: usize, memory: Box<Memory>) {
        drop(memory);
    }
}
