//! A user's library: edition 2021, with no `std`.
#![no_std]

bistack::rules! {
    lexical;
    skip ' '+;
    token Number: u32 <- '0'..='9'+ => { text.parse()? };
}

bistack::rules! {
    pub sums;
    use lexical;
    pub sum: u32 <- terms:term ++ "+" => { crate::total(&terms) };
    term: u32 <- Number | "(" sum ")" | #[cfg(feature = "bare")] "bare" => { 0 };
}

pub fn total(terms: &[u32]) -> u32 {
    terms.iter().sum()
}

bistack::grammar! {
    pub struct Sum;
    use sums;
}

bistack::patterns! { pub struct Words; "ab"; "b"; }

bistack::rewrite! { pub struct Sort; "ab" <- "ba"; }

/// If a dependency brought in `std`, this would be a second handler, which does not compile.
#[cfg(feature = "bare")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    unreachable!()
}
