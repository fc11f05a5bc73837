//! Stores the text of the operands between the comparison and the report.
//!
//! Like `assert!`, a check drops the condition's temporaries, including lock guards, before it
//! evaluates its message or panics. The test `panic_reports_any_operand_and_poisons_no_lock` guards
//! that. So the operands are formatted first, and their text has to be stored. It cannot be:
//!
//! - on the heap, because the check may be inside an allocator;
//! - in the caller's stack frame, where an unoptimised build would reserve 2 KiB for each check;
//! - in a thread-local, because a dynamically loaded library gets little space for those.
//!
//! That leaves a static that all threads share. Without `std`, the text is short and stays on the
//! stack.

use super::shown::Shown;

#[cfg(feature = "std")]
pub(crate) use self::shared::Stash;

#[cfg(not(feature = "std"))]
pub(crate) struct Stash([Shown; 2]);

#[cfg(not(feature = "std"))]
impl Stash {
    #[expect(clippy::unnecessary_wraps, reason = "as with `std`")]
    pub(crate) fn new(operands: &[Shown; 2]) -> Option<Self> {
        Some(Self(*operands))
    }

    pub(crate) fn take(self, operands: &mut [Shown; 2]) -> bool {
        *operands = self.0;
        true
    }
}

#[cfg(feature = "std")]
#[expect(unsafe_code, reason = "a `Mutex` allocates on some systems")]
mod shared {
    use core::cell::UnsafeCell;
    use core::num::NonZeroUsize;
    use core::sync::atomic::AtomicUsize;
    use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};

    use super::Shown;
    use crate::report::count::Count;

    /// How many failures can be stored at once. The entries start as all zeroes, so on a system
    /// with virtual memory an entry takes no memory until it is used.
    const CAPACITY: usize = if usize::BITS < 64 { 8 } else { 256 };

    const FREE: usize = 0;
    const LOCKED: usize = usize::MAX;

    static ENTRIES: [Entry; CAPACITY] = [const { Entry::new() }; _];
    static TICKETS: Count = Count::new();

    /// The ticket that identifies the stored text.
    pub(crate) struct Stash(NonZeroUsize);

    struct Entry {
        /// [`FREE`], [`LOCKED`], or the ticket of the text in this entry.
        ticket: AtomicUsize,
        operands: UnsafeCell<[Shown; 2]>,
    }

    // SAFETY: only `exchange` touches the operands, and only while it has the entry locked.
    unsafe impl Sync for Entry {}

    impl Entry {
        const fn new() -> Self {
            Self {
                ticket: AtomicUsize::new(FREE),
                operands: UnsafeCell::new([Shown::EMPTY; 2]),
            }
        }

        /// If the entry has the ticket `from`, locks it, calls `access`, and sets its ticket to
        /// `to`. Returns whether it did so.
        fn exchange(&self, from: usize, to: usize, access: impl FnOnce(&mut [Shown; 2])) -> bool {
            let is_ours = from != LOCKED
                && self
                    .ticket
                    .compare_exchange(from, LOCKED, Acquire, Relaxed)
                    .is_ok();
            if is_ours {
                // SAFETY: this thread has just locked the entry.
                access(unsafe { &mut *self.operands.get() });
                self.ticket.store(to, Release);
            }
            is_ours
        }
    }

    impl Stash {
        /// Stores `operands` in a free entry, or else in the oldest one. Eviction is needed because
        /// a message can leave with `return`, and its text is then never taken.
        pub(crate) fn new(operands: &[Shown; 2]) -> Option<Self> {
            let ticket = NonZeroUsize::new(TICKETS.increment().get() % LOCKED)?;
            let put = |entry: &Entry, from| {
                entry.exchange(from, ticket.get(), |stored| {
                    stored.copy_from_slice(operands);
                })
            };
            let evict = |_| {
                let tickets = ENTRIES
                    .iter()
                    .map(|entry| (entry, entry.ticket.load(Relaxed)));
                let oldest = tickets.min_by_key(|&(_, ticket)| ticket);
                oldest.is_some_and(|(entry, ticket)| put(entry, ticket))
            };
            // Eviction is retried, because another thread may claim the same entry first.
            let is_stored =
                ENTRIES.iter().any(|entry| put(entry, FREE)) || (0..CAPACITY).any(evict);
            is_stored.then_some(Self(ticket))
        }

        /// Copies the text to `operands` and frees its entry. Returns `false` if it was evicted.
        pub(crate) fn take(self, operands: &mut [Shown; 2]) -> bool {
            ENTRIES.iter().any(|entry| {
                entry.exchange(self.0.get(), FREE, |stored| {
                    operands.copy_from_slice(stored);
                })
            })
        }
    }
}
