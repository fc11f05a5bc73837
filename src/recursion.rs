//! Prevents infinite recursion when a check calls user code that itself contains a check.

/// The kinds of user code that a check can call.
#[derive(Clone, Copy)]
pub(crate) enum Callee {
    Handler,
    Debug,
    Invariant,
    /// The global allocator, which `std::env` calls.
    #[cfg(feature = "std")]
    Environment,
}

const CALLEES: usize = 4;

/// Marks a call as in progress until it is dropped, which also happens during a panic.
pub struct Running(Callee);

impl Running {
    /// Marks an invariant as running. Returns `None` if the method was called by another
    /// invariant's condition.
    #[inline]
    #[must_use]
    pub fn invariant() -> Option<Self> {
        Self::start(Callee::Invariant)
    }

    /// Marks `callee` as running. Returns `None` if it must not be called now.
    #[inline]
    pub(crate) fn start(callee: Callee) -> Option<Self> {
        // The guard is created lazily, because dropping an unused one would clear another call's
        // mark.
        enter(callee as usize).then(|| Self(callee))
    }

    /// Whether this thread is inside a call of `callee`.
    #[cfg(feature = "std")]
    #[inline]
    pub(crate) fn has(callee: Callee) -> bool {
        RUNNING.try_with(|running| running[callee as usize].get()) == Ok(true)
    }
}

impl Drop for Running {
    #[inline]
    fn drop(&mut self) {
        leave(self.0 as usize);
    }
}

cfg_if::cfg_if! {
    if #[cfg(feature = "std")] {
        use core::cell::Cell;

        std::thread_local! {
            static RUNNING: [Cell<bool>; CALLEES] = const { [const { Cell::new(false) }; _] };
        }

        #[inline]
        fn enter(callee: usize) -> bool {
            !RUNNING.with(|running| running[callee].replace(true))
        }

        #[inline]
        fn leave(callee: usize) {
            RUNNING.with(|running| running[callee].set(false));
        }
    } else if #[cfg(target_has_atomic = "ptr")] {
        use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

        /// Without thread-local state, another core's call looks like recursion. So a few calls
        /// may run at once.
        const MAX_CALLS: usize = 4;

        static CALLS: [AtomicUsize; CALLEES] = [const { AtomicUsize::new(0) }; _];

        #[inline]
        fn enter(callee: usize) -> bool {
            let admitted = CALLS[callee].fetch_add(1, Relaxed) < MAX_CALLS;
            if !admitted {
                leave(callee);
            }
            admitted
        }

        #[inline]
        fn leave(callee: usize) {
            CALLS[callee].fetch_sub(1, Relaxed);
        }
    } else {
        use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

        /// These are flags because a race between a load and a store could leave a count too high
        /// forever.
        static RUNNING: [AtomicBool; CALLEES] = [const { AtomicBool::new(false) }; _];

        #[inline]
        fn enter(callee: usize) -> bool {
            let was_running = RUNNING[callee].load(Relaxed);
            if !was_running {
                RUNNING[callee].store(true, Relaxed);
            }
            !was_running
        }

        #[inline]
        fn leave(callee: usize) {
            RUNNING[callee].store(false, Relaxed);
        }
    }
}
