//! Stores the text of some rules in a static, which any thread can read at any time without a lock.

use core::str;
use core::sync::atomic::Ordering::{Relaxed, SeqCst};
use core::sync::atomic::{AtomicU8, AtomicUsize};

use crate::schedule::rule::MAX_LEN;

/// A string of atomic bytes. A read that overlaps a write may mix the old and new text, so the
/// caller must detect that and discard it.
pub(super) struct Text {
    len: AtomicUsize,
    bytes: [AtomicU8; MAX_LEN],
}

impl Text {
    pub(super) const fn new() -> Self {
        Self {
            len: AtomicUsize::new(0),
            bytes: [const { AtomicU8::new(0) }; _],
        }
    }

    /// Stores `text`, which must fit.
    pub(super) fn write(&self, text: &str) {
        for (cell, byte) in self.bytes.iter().zip(text.bytes()) {
            cell.store(byte, Relaxed);
        }
        self.len.store(text.len(), Relaxed);
    }

    /// Copies the text into `buffer`, and returns its length.
    pub(super) fn read(&self, buffer: &mut [u8; MAX_LEN]) -> usize {
        let len = self.len.load(Relaxed);
        for (byte, cell) in buffer.iter_mut().zip(&self.bytes[..len]) {
            *byte = cell.load(Relaxed);
        }
        len
    }
}

/// The stages of a [`Once`].
const OPEN: usize = 0;
const BEING_WRITTEN: usize = 1;
const SET: usize = 2;
const CLOSED: usize = 3;

/// Rules that are set at most once, and are empty until then.
pub(crate) struct Once {
    stage: AtomicUsize,
    text: Text,
}

impl Once {
    pub(super) const fn new() -> Self {
        Self {
            stage: AtomicUsize::new(OPEN),
            text: Text::new(),
        }
    }

    /// Sets the rules, which must fit. Returns `false` if they were already set or closed.
    pub(crate) fn set(&self, rules: &str) -> bool {
        advance(&self.stage, OPEN, BEING_WRITTEN) && {
            self.text.write(rules);
            advance(&self.stage, BEING_WRITTEN, SET)
        }
    }

    /// Like [`set`](Self::set), for threads that race to set the same rules and must not wait for
    /// each other.
    #[cfg(feature = "std")]
    pub(super) fn agree(&self, rules: &str) -> bool {
        self.is_open() && {
            self.text.write(rules);
            advance(&self.stage, OPEN, SET)
        }
    }

    #[cfg(feature = "std")]
    pub(super) fn is_open(&self) -> bool {
        self.stage.load(SeqCst) == OPEN
    }

    /// Prevents the rules from being set later. A stage never moves backwards.
    pub(crate) fn close(&self) {
        let _ = advance(&self.stage, OPEN, CLOSED) || advance(&self.stage, BEING_WRITTEN, CLOSED);
    }

    pub(crate) fn get<'a>(&self, buffer: &'a mut [u8; MAX_LEN]) -> &'a str {
        let len = if self.stage.load(SeqCst) == SET {
            self.text.read(buffer)
        } else {
            0
        };
        str::from_utf8(&buffer[..len]).unwrap_or_default()
    }
}

/// Changes `stage` to `to` if it is `from`, and returns whether it was.
pub(super) fn advance(stage: &AtomicUsize, from: usize, to: usize) -> bool {
    cfg_if::cfg_if! {
        if #[cfg(target_has_atomic = "ptr")] {
            stage.compare_exchange(from, to, SeqCst, SeqCst).is_ok()
        } else {
            // An interrupt can come between the load and the store. docs/production.md says what
            // that requires of a program.
            let is_from = stage.load(SeqCst) == from;
            if is_from {
                stage.store(to, SeqCst);
            }
            is_from
        }
    }
}
