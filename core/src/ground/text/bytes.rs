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
    ($([$($parameters:tt)*] $type:ty = |$own:ident| $bytes:expr;)*) => {
        $(impl<$($parameters)*> AsBytes for $type {
            #[inline]
            fn to_byte_slice(&self) -> &[u8] {
                let $own = self;
                $bytes
            }
        })*
    };
}

implement! {
    [] str = |own| own.as_bytes();
    [] String = |own| own.as_bytes();
    [] [u8] = |own| own;
    [] Vec<u8> = |own| own;
    [const N: usize] [u8; N] = |own| own;
    [T: AsBytes + ?Sized] &T = |own| T::to_byte_slice(own);
    [T: AsBytes + ?Sized] &mut T = |own| T::to_byte_slice(own);
    [T: AsBytes + ?Sized] Box<T> = |own| T::to_byte_slice(own);
    [T: AsBytes + ToOwned + ?Sized] Cow<'_, T> = |own| T::to_byte_slice(own);
}
