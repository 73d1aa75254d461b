//! What can be passed where either text or bytes will do.

use alloc::borrow::{Cow, ToOwned};
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

/// Text or bytes. Unlike `AsRef<[u8]>`, it takes the `Cow<str>` that [`decode`](super::decode) gives.
#[diagnostic::on_unimplemented(message = "`{Self}` is not text or bytes", note = "pass a `&str` or a `&[u8]`")]
pub trait AsBytes {
    /// The bytes, which for text are its UTF-8.
    fn to_byte_slice(&self) -> &[u8];
}

macro_rules! implement {
    ($([$($parameters:tt)*] $type:ty = |$value:ident| $bytes:expr;)*) => {
        $(impl<$($parameters)*> AsBytes for $type {
            #[inline]
            fn to_byte_slice(&self) -> &[u8] {
                let $value = self;
                $bytes
            }
        })*
    };
}

implement! {
    [] str = |value| value.as_bytes();
    [] String = |value| value.as_bytes();
    [] [u8] = |value| value;
    [] Vec<u8> = |value| value;
    [const N: usize] [u8; N] = |value| value;
    [T: AsBytes + ?Sized] &T = |value| T::to_byte_slice(value);
    [T: AsBytes + ?Sized] &mut T = |value| T::to_byte_slice(value);
    [T: AsBytes + ?Sized] Box<T> = |value| T::to_byte_slice(value);
    [T: AsBytes + ToOwned + ?Sized] Cow<'_, T> = |value| T::to_byte_slice(value);
}
