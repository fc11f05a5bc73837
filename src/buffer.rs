//! A string buffer of fixed size, so that a check inside an allocator can report without
//! allocating.

use core::fmt::{self, Write};
use core::str;

/// Holds the first `N` bytes of a text. Writing more returns an error.
#[derive(Clone, Copy)]
pub(crate) struct Buffer<const N: usize> {
    bytes: [u8; N],
    len: usize,
}

impl<const N: usize> Buffer<N> {
    pub(crate) const EMPTY: Self = Self {
        bytes: [0; N],
        len: 0,
    };

    #[cfg(feature = "std")]
    pub(crate) fn clear(&mut self) {
        self.len = 0;
    }

    /// Returns how many more bytes fit.
    pub(crate) fn remaining(&self) -> usize {
        N - self.len
    }

    pub(crate) fn as_str(&self) -> &str {
        str::from_utf8(&self.bytes[..self.len]).unwrap_or_default()
    }
}

impl<const N: usize> Write for Buffer<N> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let fitting = text.floor_char_boundary(self.remaining());
        self.bytes[self.len..][..fitting].copy_from_slice(&text.as_bytes()[..fitting]);
        self.len += fitting;
        if fitting == text.len() {
            Ok(())
        } else {
            Err(fmt::Error)
        }
    }
}
