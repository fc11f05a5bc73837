//! Stops a `Debug` impl that never returns, by unwinding where the target supports that.

/// Whether the stack has grown so much between `outer` and `inner` that the value must have a
/// cycle.
pub(super) fn is_deep<A, B>(outer: &A, inner: &B) -> bool {
    const MAX_STACK: usize = if cfg!(feature = "std") {
        32 << 10
    } else {
        2 << 10
    };
    let outer = (&raw const *outer).addr();
    let inner = (&raw const *inner).addr();
    inner.abs_diff(outer) > MAX_STACK
}

cfg_if::cfg_if! {
    if #[cfg(all(feature = "std", panic = "unwind"))] {
        use std::boxed::Box;
        use std::panic::{self, AssertUnwindSafe};

        pub(super) const IS_POSSIBLE: bool = true;

        pub(super) fn catch<T>(call: impl FnOnce() -> T) -> Option<T> {
            panic::catch_unwind(AssertUnwindSafe(call)).ok()
        }

        /// Starts to unwind. Unlike a panic, this prints nothing.
        pub(super) fn start() {
            panic::resume_unwind(Box::new(()));
        }
    } else {
        pub(super) const IS_POSSIBLE: bool = false;

        #[expect(clippy::unnecessary_wraps, reason = "as where panics can be caught")]
        pub(super) fn catch<T>(call: impl FnOnce() -> T) -> Option<T> {
            Some(call())
        }

        pub(super) fn start() {}
    }
}
