//! Stops users' code that fails a check from being called again without end.

/// Users' code that the failure path calls.
#[derive(Clone, Copy)]
pub(crate) enum Callee {
    Handler,
    Debug,
}

/// Marks a call until it is dropped, also by a panic.
pub(crate) struct Running(Callee);

impl Running {
    /// `None` if `callee` must not be called now.
    pub(crate) fn start(callee: Callee) -> Option<Self> {
        // Lazily, because dropping an unused mark would end another call's.
        enter(callee as usize).then(|| Self(callee))
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        leave(self.0 as usize);
    }
}

cfg_if::cfg_if! {
    if #[cfg(feature = "std")] {
        use core::cell::Cell;

        std::thread_local! {
            static RUNNING: [Cell<bool>; 2] = const { [const { Cell::new(false) }; _] };
        }

        fn enter(callee: usize) -> bool {
            !RUNNING.with(|running| running[callee].replace(true))
        }

        fn leave(callee: usize) {
            RUNNING.with(|running| running[callee].set(false));
        }
    } else if #[cfg(target_has_atomic = "ptr")] {
        use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

        /// Without thread-local state, another core's call looks like recursion. So a few calls
        /// may run at once.
        const MAX_CALLS: usize = 4;

        static CALLS: [AtomicUsize; 2] = [const { AtomicUsize::new(0) }; _];

        fn enter(callee: usize) -> bool {
            let admitted = CALLS[callee].fetch_add(1, Relaxed) < MAX_CALLS;
            if !admitted {
                leave(callee);
            }
            admitted
        }

        fn leave(callee: usize) {
            CALLS[callee].fetch_sub(1, Relaxed);
        }
    } else {
        use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

        /// Flags, because a race between a load and a store could leave a count too high forever.
        static RUNNING: [AtomicBool; 2] = [const { AtomicBool::new(false) }; _];

        fn enter(callee: usize) -> bool {
            let was_running = RUNNING[callee].load(Relaxed);
            if !was_running {
                RUNNING[callee].store(true, Relaxed);
            }
            !was_running
        }

        fn leave(callee: usize) {
            RUNNING[callee].store(false, Relaxed);
        }
    }
}
