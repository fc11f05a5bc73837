//! The function that sees every failure.

use core::sync::atomic::{AtomicPtr, Ordering};
use core::{mem, ptr};

use crate::failure::Failure;
use crate::recursion::{Callee, Running};

type Handler = fn(&Failure<'_>);

/// Null, or a [`Handler`]. Not a lock, which a failing check might hold already.
static HANDLER: AtomicPtr<()> = AtomicPtr::new(ptr::null_mut());

/// Sets the function that sees every failure in the process first, in place of any earlier one.
///
/// In [`Mode::Warn`](crate::Mode::Warn) the handler replaces the report. It is called for each
/// failure, with no back-off; [`Failure::count`] lets it have its own. It cannot cancel a panic
/// or an abort.
///
/// A check that fails inside the handler does not call it again, and is reported as if there
/// were none.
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
