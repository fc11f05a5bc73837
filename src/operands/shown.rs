//! An operand as text. The operand may be what is corrupt, so its `Debug` is not trusted to end,
//! to succeed or to return.

use core::fmt::{self, Debug, Display, Formatter, Write};

use super::unwinding;
use crate::buffer::Buffer;

/// The most bytes of one operand. Without `std` they take room on the site's stack.
const LIMIT: usize = if cfg!(feature = "std") { 1024 } else { 120 };

/// Prints as the operand did, and says if there is more to it.
#[derive(Clone, Copy)]
pub(crate) struct Shown {
    text: Buffer<LIMIT>,
    /// The offset of `text` in the whole.
    pub(super) start: usize,
    end: End,
    /// Whether only unwinding has stopped the `Debug`.
    pub(super) is_endless: bool,
    /// Set on the right operand of an `==`, if either operand is long.
    pub(crate) difference: Difference,
}

/// What is known of where two texts differ, in bytes.
#[derive(Clone, Copy)]
pub(crate) enum Difference {
    /// Unlike `None`, this is all zeroes, as the rest of [`Shown::EMPTY`] is.
    Unsought,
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
        difference: Difference::Unsought,
    };

    pub(super) const LIMIT: usize = LIMIT;

    /// Formats `operand` into this, which is empty. Here and in `difference`, a `Shown` is never passed
    /// by value: an unoptimised build would copy it at each step, and a coroutine's stack is small.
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

    /// Adds what `piece`, at the offset `at`, has from the offset `from` on.
    pub(super) fn append(&mut self, at: usize, piece: &str, from: usize) {
        let skipped = piece.ceil_char_boundary(from.saturating_sub(at));
        if self.text.room() == LIMIT {
            self.start = at + skipped;
        }
        if !self.is_cut() && self.text.write_str(&piece[skipped..]).is_err() {
            self.end = End::Cut;
        }
    }

    /// For a text that has been [appended](Self::append) to. `first` is the operand's start.
    pub(super) fn end_like(&mut self, first: &Self, is_whole: bool) {
        if !is_whole && !self.is_cut() {
            self.end = first.end;
        }
    }
}

/// The line of a report, with the break before it.
impl Display for Difference {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unsought => Ok(()),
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
    /// After the cut, an error ends a `Debug` that recurses. But `debug_list().entries(...)` would
    /// go round a cycle forever and never write again, and only unwinding gets out of that. It
    /// allocates, so it is the last resort: text that does not nest is first read on for a while.
    fn write_str(&mut self, text: &str) -> fmt::Result {
        const MAX_DROPPED: usize = 16 << 20;

        if self.shown.end != End::Cut && self.shown.text.write_str(text).is_ok() {
            return Ok(());
        }
        self.shown.end = End::Cut;
        // One long string is no sign of a cycle.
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
