//! Stops users' code that fails a check from being called again without end.

/// Users' code that a check calls.
#[derive(Clone, Copy)]
pub(crate) enum Callee {
    Handler,
    Debug,
    Invariant,
    /// The allocator, by way of `std::env`.
    #[cfg(feature = "std")]
    Environment,
}

const CALLEES: usize = 4;

/// Marks a call until it is dropped, also by a panic.
pub struct Running(Callee);

impl Running {
    /// `None` inside another invariant, whose condition has called the method.
    #[inline]
    #[must_use]
    pub fn invariant() -> Option<Self> {
        Self::start(Callee::Invariant)
    }

    /// `None` if `callee` must not be called now.
    #[inline]
    pub(crate) fn start(callee: Callee) -> Option<Self> {
        // Lazily, because dropping an unused mark would end another call's.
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

        /// Flags, because a race between a load and a store could leave a count too high forever.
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
