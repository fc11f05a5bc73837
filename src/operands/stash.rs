//! Where the operands' text waits between the comparison and the report.
//!
//! Like `assert!`, a site drops the condition's temporaries, lock guards among them, before it
//! evaluates its message or panics. So the text is made first, and has to be kept somewhere:
//!
//! - not on the heap, since the site may be in an allocator;
//! - not in the site's frame, where an unoptimised build would reserve 2 KiB for each site;
//! - not in a thread-local, since a library that is loaded late gets little room for those.
//!
//! That leaves a static that all threads share. Without `std`, the text is short, and is in the frame.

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

    /// How many failures can wait at once. The places are all zeroes, so one takes no memory until
    /// it is used, on a system that has virtual memory.
    const CAPACITY: usize = if usize::BITS < 64 { 8 } else { 256 };

    const FREE: usize = 0;
    const LOCKED: usize = usize::MAX;

    static PLACES: [Place; CAPACITY] = [const { Place::new() }; _];
    static TICKETS: Count = Count::new();

    /// The ticket of a place.
    pub(crate) struct Stash(NonZeroUsize);

    struct Place {
        /// [`FREE`], [`LOCKED`], or the ticket for the text.
        ticket: AtomicUsize,
        operands: UnsafeCell<[Shown; 2]>,
    }

    // SAFETY: only `exchange` touches the operands, and only while it has the place locked.
    unsafe impl Sync for Place {}

    impl Place {
        const fn new() -> Self {
            Self {
                ticket: AtomicUsize::new(FREE),
                operands: UnsafeCell::new([Shown::EMPTY; 2]),
            }
        }

        /// If the place has the ticket `from`: calls `access`, and gives the place the ticket `to`.
        fn exchange(&self, from: usize, to: usize, access: impl FnOnce(&mut [Shown; 2])) -> bool {
            let is_ours = from != LOCKED
                && (self.ticket.compare_exchange(from, LOCKED, Acquire, Relaxed)).is_ok();
            if is_ours {
                // SAFETY: this thread has just locked the place.
                access(unsafe { &mut *self.operands.get() });
                self.ticket.store(to, Release);
            }
            is_ours
        }
    }

    impl Stash {
        /// Takes a free place, or else that of the oldest text. A message can leave with `return`, and
        /// its text is then never taken.
        pub(crate) fn new(operands: &[Shown; 2]) -> Option<Self> {
            let ticket = NonZeroUsize::new(TICKETS.increment().get() % LOCKED)?;
            let put = |place: &Place, from| {
                place.exchange(from, ticket.get(), |it| it.copy_from_slice(operands))
            };
            let evict = |_| {
                let tickets = PLACES.iter().map(|it| (it, it.ticket.load(Relaxed)));
                (tickets.min_by_key(|it| it.1)).is_some_and(|(place, oldest)| put(place, oldest))
            };
            // Other threads may be after the same place.
            (PLACES.iter().any(|it| put(it, FREE)) || (0..CAPACITY).any(evict))
                .then_some(Self(ticket))
        }

        /// Copies the text to `operands`, unless its place was needed.
        pub(crate) fn take(self, operands: &mut [Shown; 2]) -> bool {
            (PLACES.iter())
                .any(|place| place.exchange(self.0.get(), FREE, |it| operands.copy_from_slice(it)))
        }
    }
}
