//! Scans that look at many bytes at once.
//!
//! `scans.rs` has the logic, and `x86.rs` and `neon.rs` the few instructions that it needs. All the `unsafe` of the run
//! time is in this folder.
//!
//! A target that has SSE2 or NEON switched off, such as a kernel's, does not save the vector registers. There they must
//! not be touched, whatever the processor has.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[path = "x86.rs"]
mod instructions;

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
#[path = "neon.rs"]
mod instructions;

#[cfg_attr(
    not(any(
        all(target_arch = "x86_64", target_feature = "sse2"),
        all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"),
    )),
    path = "absent.rs"
)]
mod scans;

pub use scans::{Chunk, IS_THERE, next_candidate};
