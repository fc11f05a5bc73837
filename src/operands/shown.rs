//! Formats an operand into a fixed buffer. The operand may be the corrupt value that made the check
//! fail, so its `Debug` may loop forever, return an error or panic.

use core::fmt::{self, Debug, Display, Formatter, Write};

use super::unwinding;
use crate::buffer::Buffer;

/// The most bytes that are kept of one operand. Without `std`, they are stored on the stack of the
/// function that contains the check.
const LIMIT: usize = if cfg!(feature = "std") { 1024 } else { 120 };

/// The text of an operand. It prints as the operand did, with a remark if it is incomplete.
#[derive(Clone, Copy)]
pub(crate) struct Shown {
    text: Buffer<LIMIT>,
    /// The offset of `text` in the operand's whole output.
    pub(super) start: usize,
    end: End,
    /// Whether the operand's `Debug` could only be stopped by unwinding.
    pub(super) is_endless: bool,
    /// Where the operands differ. It is set on the right operand of an `==`, if either operand is
    /// long.
    pub(crate) difference: Difference,
}

/// The result of searching two texts for their first difference, in bytes.
#[derive(Clone, Copy)]
pub(crate) enum Difference {
    /// No search was made. Unlike `None`, this is all zeroes, like the rest of [`Shown::EMPTY`].
    NotSearched,
    At(usize),
    NotWithin(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Whole,
    Cut,
    Error,
    Panic,
}

impl Shown {
    pub(crate) const EMPTY: Self = Self {
        text: Buffer::EMPTY,
        start: 0,
        end: End::Whole,
        is_endless: false,
        difference: Difference::NotSearched,
    };

    pub(super) const LIMIT: usize = LIMIT;

    /// Formats `operand` into `self`, which must be empty.
    ///
    /// Here and in `difference`, a `Shown` is never passed by value. An unoptimised build would
    /// copy it at each call, and a coroutine's stack is small.
    pub(crate) fn fill(&mut self, operand: &dyn Debug) {
        let mut writer = Writer {
            shown: self,
            dropped: 0,
        };
        let result = unwinding::catch(|| write!(writer, "{operand:?}"));
        self.end = match result {
            _ if self.is_cut() => End::Cut,
            Some(Ok(())) => End::Whole,
            Some(Err(fmt::Error)) => End::Error,
            None => End::Panic,
        };
    }

    pub(super) fn text(&self) -> &str {
        self.text.as_str()
    }

    pub(crate) fn is_cut(&self) -> bool {
        self.end == End::Cut
    }

    /// Appends `piece`, which starts at the offset `at`, leaving out anything before the offset
    /// `from`.
    pub(super) fn append(&mut self, at: usize, piece: &str, from: usize) {
        let skipped = piece.ceil_char_boundary(from.saturating_sub(at));
        if self.text.remaining() == LIMIT {
            self.start = at + skipped;
        }
        if !self.is_cut() && self.text.write_str(&piece[skipped..]).is_err() {
            self.end = End::Cut;
        }
    }

    /// Finishes a text that was built with [`append`](Self::append). If it is not whole, it ends
    /// for the same reason as `first`, which is the start of the same operand.
    pub(super) fn end_like(&mut self, first: &Self, is_whole: bool) {
        if !is_whole && !self.is_cut() {
            self.end = first.end;
        }
    }
}

/// Writes the report's line about the difference, including the line break before it.
impl Display for Difference {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotSearched => Ok(()),
            Self::At(at) => write!(f, "\n  note: the texts first differ at byte {at}"),
            Self::NotWithin(len) => write!(
                f,
                "\n  note: no difference in the {len} bytes that were read"
            ),
        }
    }
}

impl Debug for Shown {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.start > 0 {
            write!(f, "<from byte {}> ...", self.start)?;
        }
        f.write_str(self.text())?;
        match self.end {
            End::Whole => Ok(()),
            End::Cut => write!(f, "... <cut at {LIMIT} bytes>"),
            End::Error => f.write_str("<Debug returned an error>"),
            End::Panic => f.write_str("<Debug panicked>"),
        }
    }
}

struct Writer<'a> {
    shown: &'a mut Shown,
    /// How many bytes came after the cut.
    dropped: usize,
}

impl Write for Writer<'_> {
    /// Once the buffer is full, returning an error stops a `Debug` that recurses. But after an
    /// error, `debug_list().entries(...)` would follow a cycle forever without writing again, and
    /// only unwinding could stop it. Unwinding allocates, so it is the last resort: output that
    /// does not nest deeply is first discarded for a while, in case it ends.
    fn write_str(&mut self, text: &str) -> fmt::Result {
        const MAX_DROPPED: usize = 16 << 20;

        if self.shown.end != End::Cut && self.shown.text.write_str(text).is_ok() {
            return Ok(());
        }
        self.shown.end = End::Cut;
        // A single long string does not suggest a cycle.
        self.dropped += text.len().min(LIMIT);
        if unwinding::is_deep(self, &text) || !unwinding::IS_POSSIBLE {
            return Err(fmt::Error);
        }
        if self.dropped > MAX_DROPPED {
            self.shown.is_endless = true;
            unwinding::start();
        }
        Ok(())
    }
}
