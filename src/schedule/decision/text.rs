//! Rules in a static, which any thread can read at any time.

use core::str;
use core::sync::atomic::Ordering::{Relaxed, SeqCst};
use core::sync::atomic::{AtomicU8, AtomicUsize};

use crate::schedule::rule::MAX_LEN;

/// A read that overlaps a write gives a mix of both, which its caller must throw away.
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

    /// `text` must fit.
    pub(super) fn write(&self, text: &str) {
        for (cell, byte) in self.bytes.iter().zip(text.bytes()) {
            cell.store(byte, Relaxed);
        }
        self.len.store(text.len(), Relaxed);
    }

    /// Returns the length.
    pub(super) fn read(&self, room: &mut [u8; MAX_LEN]) -> usize {
        let len = self.len.load(Relaxed);
        for (byte, cell) in room.iter_mut().zip(&self.bytes[..len]) {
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

    /// Returns whether the call was in time. `rules` must fit.
    pub(crate) fn set(&self, rules: &str) -> bool {
        advance(&self.stage, OPEN, BEING_WRITTEN) && {
            self.text.write(rules);
            advance(&self.stage, BEING_WRITTEN, SET)
        }
    }

    /// As [`set`](Self::set), for threads that race to set the same rules, of which none may wait.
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

    /// Leaves the rules empty, unless they have been set. The stages only move forward.
    pub(crate) fn close(&self) {
        let _ = advance(&self.stage, OPEN, CLOSED) || advance(&self.stage, BEING_WRITTEN, CLOSED);
    }

    pub(crate) fn get<'a>(&self, room: &'a mut [u8; MAX_LEN]) -> &'a str {
        let len = if self.stage.load(SeqCst) == SET {
            self.text.read(room)
        } else {
            0
        };
        str::from_utf8(&room[..len]).unwrap_or_default()
    }
}

/// Returns whether `stage` was `from`.
pub(super) fn advance(stage: &AtomicUsize, from: usize, to: usize) -> bool {
    cfg_if::cfg_if! {
        if #[cfg(target_has_atomic = "ptr")] {
            stage.compare_exchange(from, to, SeqCst, SeqCst).is_ok()
        } else {
            // An interrupt can come between these; docs/production.md says what that asks of a program.
            let is_from = stage.load(SeqCst) == from;
            if is_from {
                stage.store(to, SeqCst);
            }
            is_from
        }
    }
}
