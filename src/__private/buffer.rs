//! Text without an allocator, so that a check inside one can still report.

use core::fmt::{self, Write};
use core::str;

/// Holds `N` bytes in place. Longer text moves to the heap with `std`, and is cut without.
pub(crate) struct Buffer<const N: usize> {
    bytes: [u8; N],
    len: usize,
    #[cfg(feature = "std")]
    overflow: Option<std::string::String>,
    #[cfg(not(feature = "std"))]
    overflow: Option<()>,
}

impl<const N: usize> Default for Buffer<N> {
    fn default() -> Self {
        Self {
            bytes: [0; N],
            len: 0,
            overflow: None,
        }
    }
}

impl<const N: usize> Buffer<N> {
    pub(crate) fn push(&mut self, text: &str) {
        if self.overflow.is_none() && text.len() <= N - self.len {
            self.append(text);
        } else {
            self.overflow(text);
        }
    }

    pub(crate) fn as_str(&self) -> &str {
        #[cfg(feature = "std")]
        if let Some(whole) = &self.overflow {
            return whole;
        }
        str::from_utf8(&self.bytes[..self.len]).unwrap_or_default()
    }

    fn append(&mut self, text: &str) {
        self.bytes[self.len..][..text.len()].copy_from_slice(text.as_bytes());
        self.len += text.len();
    }

    #[cfg(feature = "std")]
    fn overflow(&mut self, text: &str) {
        let whole = self.overflow.take().unwrap_or_else(|| self.as_str().into());
        self.overflow = Some(whole + text);
    }

    #[cfg(not(feature = "std"))]
    fn overflow(&mut self, text: &str) {
        const CUT: &str = "...";
        if self.overflow.replace(()).is_none() {
            self.append(&text[..text.floor_char_boundary(N - self.len)]);
            self.len = self.as_str().floor_char_boundary(N - CUT.len());
            self.append(CUT);
        }
    }
}

impl<const N: usize> Write for Buffer<N> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push(text);
        Ok(())
    }
}
