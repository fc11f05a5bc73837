//! Stores and calls the user's failure handler.

use core::sync::atomic::{AtomicPtr, Ordering};
use core::{mem, ptr};

use crate::failure::Failure;
use crate::recursion::{Callee, Running};

type Handler = fn(&Failure<'_>);

/// Null, or a [`Handler`]. This is not behind a lock, which the failing thread might already hold.
static HANDLER: AtomicPtr<()> = AtomicPtr::new(ptr::null_mut());

/// Sets a function that is called whenever a check fails, anywhere in the process.
///
/// The handler replaces any earlier one, and runs before the check panics or aborts. It cannot
/// prevent either.
///
/// In [`Mode::Warn`](crate::Mode::Warn), the handler replaces the usual report. It is called for
/// every failure, so use [`Failure::count`] if you want to report repeated failures less often.
///
/// A check that fails inside the handler does not call it again, and is reported as if no handler
/// were set.
///
/// ```
/// tagassert::set_handler(|failure| {
///     if failure.count().is_power_of_two() {
///         eprintln!("{}: {failure}", failure.location());
///     }
/// });
/// ```
pub fn set_handler(handler: fn(&Failure<'_>)) {
    HANDLER.store(handler as *mut (), Ordering::Release);
}

/// Whether the handler was called for a failure.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Notice {
    Handled,
    /// The handler is running already.
    Busy,
    NoHandler,
}

pub(crate) fn is_set() -> bool {
    !HANDLER.load(Ordering::Relaxed).is_null()
}

pub(crate) fn notify(failure: &Failure<'_>) -> Notice {
    let pointer = HANDLER.load(Ordering::Acquire);
    if pointer.is_null() {
        return Notice::NoHandler;
    }
    let Some(_running) = Running::start(Callee::Handler) else {
        return Notice::Busy;
    };
    // SAFETY: only `set_handler` stores a pointer that is not null, and that is a `Handler`.
    #[expect(unsafe_code, reason = "there is no atomic function pointer")]
    let handler = unsafe { mem::transmute::<*mut (), Handler>(pointer) };
    handler(failure);
    Notice::Handled
}
