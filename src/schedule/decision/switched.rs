//! The rules of the last call of `switch`.
//!
//! A call writes the text that is not in use, and then moves on to it. So a reader never waits, and
//! tries again only if a call has finished meanwhile.

use core::str;
use core::sync::atomic::Ordering::{Acquire, Release, SeqCst};
use core::sync::atomic::{AtomicUsize, fence};

use super::text::Text;
use crate::schedule::rule::MAX_LEN;

/// Counts the calls, from above the generation of a site which has not decided.
static GENERATION: AtomicUsize = AtomicUsize::new(1);
static TEXTS: [Text; 2] = [const { Text::new() }; _];

#[inline]
pub(in crate::schedule) fn generation() -> usize {
    GENERATION.load(SeqCst)
}

pub(super) fn get(room: &mut [u8; MAX_LEN]) -> &str {
    loop {
        let before = generation();
        let len = TEXTS[before % 2].read(room);
        fence(Acquire);
        if generation() == before {
            return str::from_utf8(&room[..len]).unwrap_or_default();
        }
    }
}

/// Stores `rules`, which must fit, and calls `then` with their generation before the next call can
/// start. Returns whether this call got its turn.
pub(crate) fn replace(rules: &str, then: impl FnOnce(usize)) -> bool {
    in_turn(|| {
        let next = generation().wrapping_add(1);
        // A reader that sees any of the new text then also sees that its generation is over.
        fence(Release);
        TEXTS[next % 2].write(rules);
        GENERATION.store(next, SeqCst);
        then(next);
    })
}

#[cfg(feature = "std")]
fn in_turn(work: impl FnOnce()) -> bool {
    static TURN: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = TURN.lock();
    work();
    true
}

/// Runs `work` once no other call is running. Gives up in the end, because the caller may have
/// interrupted the call that it waits for.
#[cfg(not(feature = "std"))]
fn in_turn(work: impl FnOnce()) -> bool {
    const PATIENCE: usize = 1 << 20;
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    let has_turn = (0..PATIENCE).any(|_| {
        core::hint::spin_loop();
        super::text::advance(&CALLS, 0, 1)
    });
    if has_turn {
        work();
        CALLS.store(0, SeqCst);
    }
    has_turn
}
