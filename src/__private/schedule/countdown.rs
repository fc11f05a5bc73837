//! The fast path of a site that is asleep or sampled: counting down to its next run.

use super::{Admission, NEVER, Schedule};

/// The visits that a site is yet to skip.
///
/// With `std` each thread has its own, so that no cache line is written by two.
#[derive(Default)]
pub struct Countdown(Word);

impl Countdown {
    /// The first visit is due.
    #[must_use]
    pub const fn new() -> Self {
        Self(Word::new(0))
    }

    /// Starts the count again, for a visit that is due.
    #[inline(never)]
    fn restart(&self, schedule: &Schedule) -> Admission {
        let (skips, admission) = match schedule.period() {
            NEVER => (u32::MAX - 1, Admission::Skip),
            1 => (0, Admission::Run),
            period => (random() % (2 * period - 1), Admission::Sample),
        };
        self.0.set(skips);
        admission
    }
}

/// The next state of a linear congruential generator, and bits that are mixed from it.
fn scramble(state: u32) -> (u32, u32) {
    let state = state.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
    (
        state,
        (state ^ (state >> 16))
            .wrapping_mul(0x045D_9F3B)
            .rotate_left(16),
    )
}

cfg_if::cfg_if! {
    if #[cfg(feature = "std")] {
        type Word = core::cell::Cell<u32>;

        /// So much that every count runs out.
        const INSIDE_A_SAMPLE: u32 = u32::MAX;

        std::thread_local! {
            /// What a visit takes from a count. Changing this spares the fast path a test.
            static STEP: Word = const { Word::new(1) };
            static RANDOM: Word = const { Word::new(0) };
        }

        /// Visits a site: `__visit!(&SCHEDULE)`.
        #[doc(hidden)]
        #[macro_export]
        macro_rules! __visit {
            ($schedule:expr) => {{
                $crate::__private::schedule::thread_local! {
                    static __TAGASSERT_COUNTDOWN: $crate::__private::schedule::Countdown =
                        const { $crate::__private::schedule::Countdown::new() };
                }
                __TAGASSERT_COUNTDOWN.with(|__tagassert_countdown| __tagassert_countdown.visit($schedule))
            }};
        }

        impl Countdown {
            /// Counts a visit.
            #[inline]
            pub fn visit(&self, schedule: &Schedule) -> Admission {
                let (left, is_due) = self.0.get().overflowing_sub(STEP.get());
                self.0.set(left);
                if is_due { self.run_out(schedule) } else { Admission::Skip }
            }

            #[cold]
            #[inline(never)]
            fn run_out(&self, schedule: &Schedule) -> Admission {
                if STEP.get() != INSIDE_A_SAMPLE {
                    return self.restart(schedule);
                }
                self.0.set(self.0.get().wrapping_add(INSIDE_A_SAMPLE));
                schedule.admit_unsampled()
            }
        }

        fn random() -> u32 {
            RANDOM.with(|state| {
                let (next, bits) = scramble(state.get());
                state.set(next);
                // The address differs between threads, and between runs.
                let place = core::ptr::from_ref(state).addr() >> 12;
                scramble(bits ^ u32::try_from(place % (1 << 31)).unwrap_or_default()).1
            })
        }

        /// While this lives, the sites that the thread reaches are not sampled again.
        pub struct Inside(u32);

        impl Admission {
            /// For a block that has been admitted.
            #[must_use]
            pub fn enter(self) -> Inside {
                let outside = STEP.get();
                STEP.set(if self == Self::Sample { INSIDE_A_SAMPLE } else { outside });
                Inside(outside)
            }
        }

        impl Drop for Inside {
            fn drop(&mut self) {
                STEP.set(self.0);
            }
        }
    } else {
        use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

        /// A race can lose a visit, which only changes the rate a little.
        #[derive(Default)]
        struct Word(AtomicU32);

        impl Word {
            const fn new(value: u32) -> Self {
                Self(AtomicU32::new(value))
            }

            #[inline]
            fn get(&self) -> u32 {
                self.0.load(Relaxed)
            }

            #[inline]
            fn set(&self, value: u32) {
                self.0.store(value, Relaxed);
            }
        }

        /// Visits a site: `__visit!(&SCHEDULE)`.
        #[doc(hidden)]
        #[macro_export]
        macro_rules! __visit {
            ($schedule:expr) => {{
                static __TAGASSERT_COUNTDOWN: $crate::__private::schedule::Countdown =
                    $crate::__private::schedule::Countdown::new();
                __TAGASSERT_COUNTDOWN.visit($schedule)
            }};
        }

        impl Countdown {
            /// Counts a visit. Cores share the count, so a site that sleeps leaves it alone.
            #[inline]
            pub fn visit(&self, schedule: &Schedule) -> Admission {
                if schedule.period.load(Relaxed) == NEVER {
                    return Admission::Skip;
                }
                let Some(left) = self.0.get().checked_sub(1) else {
                    return self.restart(schedule);
                };
                self.0.set(left);
                Admission::Skip
            }
        }

        fn random() -> u32 {
            static STATE: Word = Word::new(0);
            let (next, bits) = scramble(STATE.get());
            STATE.set(next);
            bits
        }

        /// Without thread-local state, only the `_` sites in a block's own text know of it.
        pub struct Inside;

        impl Admission {
            /// For a block that has been admitted.
            #[must_use]
            pub fn enter(self) -> Inside {
                Inside
            }
        }
    }
}
