//! An operand as text. The operand may be what is corrupt, so its `Debug` is not trusted to end,
//! to succeed or to return.

use core::fmt::{self, Debug, Formatter, Write};

use crate::__private::buffer::Buffer;

/// The most bytes of one operand. Without `std` they take room on the site's stack.
const LIMIT: usize = if cfg!(feature = "std") { 1024 } else { 120 };

/// Prints as the operand did, and says if there is more to it.
#[derive(Clone, Copy)]
pub(crate) struct Shown {
    text: Buffer<LIMIT>,
    end: End,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Whole,
    Cut,
    Error,
    Panic,
}

impl Shown {
    pub(super) const EMPTY: Self = Self {
        text: Buffer::EMPTY,
        end: End::Whole,
    };

    pub(crate) fn of(operand: &dyn Debug) -> Self {
        let mut writer = Writer {
            shown: Self::EMPTY,
            dropped: 0,
        };
        let result = unwinding::catch(|| write!(writer, "{operand:?}"));
        let end = match result {
            _ if writer.shown.end == End::Cut => End::Cut,
            Some(Ok(())) => End::Whole,
            Some(Err(fmt::Error)) => End::Error,
            None => End::Panic,
        };
        Self {
            end,
            ..writer.shown
        }
    }
}

impl Debug for Shown {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(self.text.as_str())?;
        match self.end {
            End::Whole => Ok(()),
            End::Cut => write!(f, "... <cut at {LIMIT} bytes>"),
            End::Error => f.write_str("<Debug returned an error>"),
            End::Panic => f.write_str("<Debug panicked>"),
        }
    }
}

struct Writer {
    shown: Shown,
    /// How many bytes came after the cut.
    dropped: usize,
}

impl Write for Writer {
    /// After the cut, an error ends a `Debug` that recurses. But `debug_list().entries(...)` would
    /// go round a cycle forever and never write again, and only unwinding gets out of that. It
    /// allocates, so it is the last resort: text that does not nest is first read on for a while.
    fn write_str(&mut self, text: &str) -> fmt::Result {
        const MAX_DROPPED: usize = 16 << 20;
        const MAX_STACK: usize = 32 << 10;

        if self.shown.end != End::Cut && self.shown.text.write_str(text).is_ok() {
            return Ok(());
        }
        self.shown.end = End::Cut;
        // One long string is no sign of a cycle.
        self.dropped += text.len().min(LIMIT);
        let stack = (&raw const text).addr().abs_diff((&raw const *self).addr());
        if stack > MAX_STACK || !unwinding::IS_POSSIBLE {
            return Err(fmt::Error);
        }
        if self.dropped > MAX_DROPPED {
            unwinding::start();
        }
        Ok(())
    }
}

#[cfg(all(feature = "std", panic = "unwind"))]
mod unwinding {
    use std::boxed::Box;
    use std::panic::{self, AssertUnwindSafe};

    pub(super) const IS_POSSIBLE: bool = true;

    pub(super) fn catch<T>(call: impl FnOnce() -> T) -> Option<T> {
        panic::catch_unwind(AssertUnwindSafe(call)).ok()
    }

    /// Unlike a panic, this prints nothing.
    pub(super) fn start() {
        panic::resume_unwind(Box::new(()));
    }
}

#[cfg(not(all(feature = "std", panic = "unwind")))]
mod unwinding {
    pub(super) const IS_POSSIBLE: bool = false;

    #[expect(clippy::unnecessary_wraps, reason = "as where panics can be caught")]
    pub(super) fn catch<T>(call: impl FnOnce() -> T) -> Option<T> {
        Some(call())
    }

    pub(super) fn start() {}
}
