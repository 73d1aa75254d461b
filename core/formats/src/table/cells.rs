//! Arrays of integers packed into one byte string, so that a table is a single literal in generated code.
//!
//! A section is a byte holding log2 of the cell width, a four-byte cell count, the little-endian cells, and three
//! bytes of padding that let every cell be read as four bytes and masked.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

const HEADER: usize = 5;
const PADDING: usize = 3;

/// A read-only array of integers below 2³².
#[derive(Clone, Copy, Debug)]
pub struct Cells<'t> {
    bytes: &'t [u8],
    shift: u32,
    mask: u32,
}

impl<'t> Cells<'t> {
    /// No cells.
    pub const NONE: Self = Cells { bytes: &[0; PADDING], shift: 0, mask: 0 };

    /// Takes the first section off `bytes`.
    pub const fn split(bytes: &'t [u8]) -> (Self, &'t [u8]) {
        let shift = bytes[0] as u32;
        let count = u32::from_le_bytes([bytes[1], bytes[2], bytes[3], bytes[4]]) as usize;
        let (bytes, rest) = bytes.split_at(HEADER).1.split_at((count << shift) + PADDING);
        (Cells { bytes, shift, mask: u32::MAX >> (32 - (8 << shift)) }, rest)
    }

    /// Appends `values` to `out` as one section, in the narrowest width that holds them.
    pub fn write(values: &[usize], out: &mut Vec<u8>) {
        let shift = match values.iter().copied().max().unwrap_or(0) {
            0..=0xff => 0,
            0x100..=0xffff => 1,
            _ => 2,
        };
        out.push(shift);
        out.extend_from_slice(&(values.len() as u32).to_le_bytes());
        for &value in values {
            out.extend_from_slice(&(value as u32).to_le_bytes()[..1 << shift]);
        }
        out.extend_from_slice(&[0; PADDING]);
    }

    /// The cell at `index`.
    #[inline(always)]
    pub const fn get(&self, index: usize) -> usize {
        // A count has four bytes, so the casts lose nothing. They show that the sum cannot wrap, which saves a check.
        let (bytes, at) = (self.bytes, (index as u32 as usize) << (self.shift & 3));
        if at + PADDING >= bytes.len() {
            out_of_bounds();
        }
        (u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]]) & self.mask) as usize
    }

    /// The cell at `index`, in a section whose cells are all below 256.
    #[inline(always)]
    pub const fn byte(&self, index: usize) -> usize {
        self.bytes[index] as usize
    }

    /// All cells, in a section whose cells are all below 256.
    #[inline]
    pub const fn bytes(&self) -> &'t [u8] {
        self.bytes.split_at(self.len()).0
    }

    /// The number of cells.
    #[inline]
    pub const fn len(&self) -> usize {
        (self.bytes.len() - PADDING) >> self.shift
    }

    /// Whether there is no cell.
    #[inline]
    pub const fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The list that [`Lists::add`] put at `at`.
    #[inline(always)]
    pub fn list(&self, at: usize) -> List<'t> {
        List { cells: *self, next: at + 1, end: at + 1 + self.get(at) }
    }
}

#[cold]
#[inline(never)]
const fn out_of_bounds() -> ! {
    panic!("a table points outside itself")
}

/// An iterator over one list of a section.
#[derive(Clone, Debug)]
pub struct List<'t> {
    cells: Cells<'t>,
    next: usize,
    end: usize,
}

impl List<'_> {
    /// Whether `value` lies in the list, read as pairs of inclusive bounds.
    #[inline]
    pub fn ranges_contain(mut self, value: usize) -> bool {
        while let (Some(low), Some(high)) = (self.next(), self.next()) {
            if value <= high {
                return low <= value;
            }
        }
        false
    }
}

impl Iterator for List<'_> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        if self.next == self.end {
            return None;
        }
        self.next += 1;
        Some(self.cells.get(self.next - 1))
    }

    #[inline(always)]
    fn nth(&mut self, skipped: usize) -> Option<usize> {
        self.next = self.end.min(self.next.saturating_add(skipped));
        self.next()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.end - self.next, Some(self.end - self.next))
    }
}

impl ExactSizeIterator for List<'_> {}

/// Builds a section of length-prefixed lists, each stored once. The empty list is at 0.
#[derive(Debug)]
pub struct Lists {
    cells: Vec<usize>,
    known: BTreeMap<Vec<usize>, usize>,
}

impl Default for Lists {
    fn default() -> Self {
        Lists { cells: alloc::vec![0], known: BTreeMap::new() }
    }
}

impl Lists {
    /// Where `list` is stored.
    pub fn add(&mut self, list: &[usize]) -> usize {
        if list.is_empty() {
            return 0;
        }
        if let Some(&at) = self.known.get(list) {
            return at;
        }
        let at = self.cells.len();
        self.cells.push(list.len());
        self.cells.extend_from_slice(list);
        self.known.insert(list.to_vec(), at);
        at
    }

    /// The list that is stored at `place`.
    pub fn get(&self, place: usize) -> &[usize] {
        &self.cells[place + 1..][..self.cells[place]]
    }

    /// The finished section.
    pub fn into_cells(self) -> Vec<usize> {
        self.cells
    }
}

/// Declares a table format once, as a reader over a byte string and a writer that makes the byte string.
#[doc(hidden)]
#[macro_export]
macro_rules! table_format {
    (
        $(#[$reader_doc:meta])* pub struct $reader:ident;
        $(#[$writer_doc:meta])* pub struct $writer:ident;
        numbers { $($(#[$number_doc:meta])* $number:ident,)* }
        sections { $($(#[$section_doc:meta])* $section:ident,)* }
        $(derived { $(#[$derived_doc:meta])* $derived_vis:vis $derived:ident: $type:ty = $value:expr, })?
    ) => {
        $(#[$reader_doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $reader<'t> {
            $($(#[$number_doc])* pub $number: usize,)*
            $($(#[$section_doc])* pub $section: $crate::table::Cells<'t>,)*
            $($(#[$derived_doc])* $derived_vis $derived: $type,)?
        }

        impl<'t> $reader<'t> {
            /// A stand-in, for code that is not going to be run.
            pub const NONE: Self = {
                $(let $number = 0;)*
                $reader { $($derived: $value,)? $($number,)* $($section: $crate::table::Cells::NONE,)* }
            };

            /// Reads what the format's writer made. Generated code calls this in a `const`.
            pub const fn new(bytes: &'t [u8]) -> Self {
                let (numbers, bytes) = $crate::table::Cells::split(bytes);
                let mut read = 0;
                $(let $number = numbers.get(read); read += 1;)*
                $(let ($section, bytes) = $crate::table::Cells::split(bytes);)*
                assert!(read == numbers.len() && bytes.is_empty(), "the table is of another format");
                $reader { $($derived: $value,)? $($number,)* $($section,)* }
            }
        }

        $(#[$writer_doc])*
        #[derive(Clone, Debug, Default)]
        pub struct $writer {
            $($(#[$number_doc])* pub $number: usize,)*
            $($(#[$section_doc])* pub $section: alloc::vec::Vec<usize>,)*
        }

        impl $writer {
            /// The byte string for the format's reader.
            pub fn to_bytes(&self) -> alloc::vec::Vec<u8> {
                let mut bytes = alloc::vec::Vec::new();
                $crate::table::Cells::write(&[$(self.$number),*], &mut bytes);
                $($crate::table::Cells::write(&self.$section, &mut bytes);)*
                bytes
            }
        }
    };
}
