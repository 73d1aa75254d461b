//! A user's library: edition 2021, with no `std`.
#![no_std]

bistack::grammar! {
    pub struct Sum;
    skip ' '+;
    token Number: u32 <- '0'..='9'+ => { text.parse()? };
    pub sum: u32 <- terms:(Number | "(" sum ")") ++ "+" => { terms.iter().sum() };
}

bistack::patterns! { pub struct Words; "ab"; "b"; }

bistack::rewrite! { pub struct Sort; "ab" <- "ba"; }

/// If a dependency brought in `std`, this would be a second handler, which does not compile.
#[cfg(feature = "bare")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    unreachable!()
}
