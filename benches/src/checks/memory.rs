//! What a parse allocates.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Read};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicIsize, AtomicUsize};

static IS_ON: AtomicBool = AtomicBool::new(false);
static HELD: AtomicIsize = AtomicIsize::new(0);
static PEAK: AtomicIsize = AtomicIsize::new(0);
static CALLS: AtomicUsize = AtomicUsize::new(0);

/// The system's allocator, which counts only while something is measured, so that races do not pay for it.
pub struct Counting;

#[inline(always)]
fn count(freed: usize, taken: usize) {
    if IS_ON.load(Relaxed) {
        let change = taken as isize - freed as isize;
        PEAK.fetch_max(HELD.fetch_add(change, Relaxed) + change, Relaxed);
        CALLS.fetch_add(usize::from(taken > 0), Relaxed);
    }
}

// SAFETY: each call is passed on to the system's allocator as it is.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(layout.size(), 0);
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(layout.size(), size);
        unsafe { System.realloc(pointer, layout, size) }
    }
}

pub struct Usage {
    /// The most bytes held at once.
    pub peak: isize,
    pub allocations: usize,
}

pub fn measure<T>(work: impl FnOnce() -> T) -> (T, Usage) {
    [&HELD, &PEAK].iter().for_each(|counter| counter.store(0, Relaxed));
    CALLS.store(0, Relaxed);
    IS_ON.store(true, Relaxed);
    let result = work();
    IS_ON.store(false, Relaxed);
    (result, Usage { peak: PEAK.load(Relaxed), allocations: CALLS.load(Relaxed) })
}

bistack::grammar! {
    struct Records;
    skip ' '+;
    token Name <- 'a'..='z'+;
    token Number: u64 <- '0'..='9'+ => { text.parse()? };
    pub total: u64 <- () => { 0 } | total:total Name "=" amount:Number "\n" => { total + amount };
    pub flat <- (Name "=" Name "\n")*;
}

const RECORD: &str = "someaccountwithalongername = 1000001\n";

/// So many records, made as they are read.
struct Repeated {
    block: Vec<u8>,
    at: usize,
    left: usize,
}

impl Read for Repeated {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = (&self.block[self.at..]).take(self.left as u64).read(buffer)?;
        (self.at, self.left) = ((self.at + length) % self.block.len(), self.left - length);
        Ok(length)
    }
}

pub fn run() -> Result<String, String> {
    let records = 1_000_000_000_usize.div_ceil(RECORD.len());
    let reader = Repeated { block: RECORD.repeat(10_000).into(), at: 0, left: records * RECORD.len() };
    let (total, usage) = measure(|| Records::total().parse_reader(reader));
    if total.map_err(|error| error.to_string())? != records as u64 * 1_000_001 {
        return Err("the stream gives a wrong total".into());
    }
    let mut report = format!("  1 GB streamed through a left-recursive rule: at most {} kB held\n", usage.peak / 1_000);
    for lines in [1_000, 1_000_000] {
        let text = "key = value\n".repeat(lines);
        let (result, usage) = measure(|| Records::flat().parse(&text));
        result.map_err(|error| error.to_string())?;
        report +=
            &format!("  {lines} flat lines recognised: {} allocations, {} bytes\n", usage.allocations, usage.peak);
    }
    Ok(report)
}
