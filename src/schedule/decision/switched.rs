//! Stores the rules of the latest call of `switch`.
//!
//! There are two buffers. A call writes the one that is not in use, and then increments the
//! *generation* to publish it. So a reader never waits, and retries only if a call has finished in
//! the meantime. The test `every_thread_sees_a_switch_by_its_next_check_and_state_stays_whole`
//! guards this.

use core::str;
use core::sync::atomic::Ordering::{Acquire, Release, SeqCst};
use core::sync::atomic::{AtomicUsize, fence};

use super::text::Text;
use crate::schedule::rule::MAX_LEN;

/// Counts the calls. It starts at 1, because an undecided call site has the generation 0.
static GENERATION: AtomicUsize = AtomicUsize::new(1);
static TEXTS: [Text; 2] = [const { Text::new() }; _];

#[inline]
pub(in crate::schedule) fn generation() -> usize {
    GENERATION.load(SeqCst)
}

/// Copies the current rules into `buffer`.
pub(super) fn get(buffer: &mut [u8; MAX_LEN]) -> &str {
    loop {
        let before = generation();
        let len = TEXTS[before % 2].read(buffer);
        fence(Acquire);
        if generation() == before {
            return str::from_utf8(&buffer[..len]).unwrap_or_default();
        }
    }
}

/// Stores `rules`, which must fit, and calls `then` with their generation before the next call can
/// start. Returns `false` if it gave up waiting for another call.
pub(crate) fn replace(rules: &str, then: impl FnOnce(usize)) -> bool {
    in_turn(|| {
        let next = generation().wrapping_add(1);
        // A reader that sees any of the new text must also see that the generation it started in
        // has ended.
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

/// Runs `work` once no other call is running. It eventually gives up, because the caller may have
/// interrupted the very call that it is waiting for.
#[cfg(not(feature = "std"))]
fn in_turn(work: impl FnOnce()) -> bool {
    const MAX_SPINS: usize = 1 << 20;
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    let has_turn = (0..MAX_SPINS).any(|_| {
        core::hint::spin_loop();
        super::text::advance(&CALLS, 0, 1)
    });
    if has_turn {
        work();
        CALLS.store(0, SeqCst);
    }
    has_turn
}
