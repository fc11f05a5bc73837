//! Stops a handler that fails a check from calling itself without end.

/// Marks a call of the handler until it is dropped, also by a panic.
pub(super) struct Running(());

impl Running {
    /// `None` if the handler must not be called now.
    pub(super) fn start() -> Option<Self> {
        // Lazily, because dropping an unused mark would end another call's.
        enter().then(|| Self(()))
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        leave();
    }
}

cfg_if::cfg_if! {
    if #[cfg(feature = "std")] {
        std::thread_local! {
            static RUNNING: core::cell::Cell<bool> = const { core::cell::Cell::new(false) };
        }

        fn enter() -> bool {
            !RUNNING.replace(true)
        }

        fn leave() {
            RUNNING.set(false);
        }
    } else if #[cfg(target_has_atomic = "ptr")] {
        use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

        /// Without thread-local state, another core's call looks like recursion. So a few calls
        /// may run at once.
        const MAX_CALLS: usize = 4;

        static CALLS: AtomicUsize = AtomicUsize::new(0);

        fn enter() -> bool {
            let admitted = CALLS.fetch_add(1, Relaxed) < MAX_CALLS;
            if !admitted {
                leave();
            }
            admitted
        }

        fn leave() {
            CALLS.fetch_sub(1, Relaxed);
        }
    } else {
        use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

        /// A flag, because a race between a load and a store could leave a count too high forever.
        static RUNNING: AtomicBool = AtomicBool::new(false);

        fn enter() -> bool {
            let was_running = RUNNING.load(Relaxed);
            if !was_running {
                RUNNING.store(true, Relaxed);
            }
            !was_running
        }

        fn leave() {
            RUNNING.store(false, Relaxed);
        }
    }
}
