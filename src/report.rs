//! Reports a failure in each mode: `panic`, `warn` and `abort`. [`reaction`] builds the [`Failure`]
//! and calls these functions.

pub(crate) mod count;
pub(crate) mod label;
pub(crate) mod pick;
pub(crate) mod reaction;
#[cfg(feature = "std")]
pub(crate) mod stderr;

use core::fmt::Arguments;

use crate::failure::Failure;
use crate::handler::{self, Notice};

/// Whether failure number `count` of a check will be printed or passed to a handler.
pub(crate) fn is_read(count: usize) -> bool {
    count.is_power_of_two() || handler::is_set()
}

#[track_caller]
pub(crate) fn panic(failure: &Failure<'_>) -> ! {
    handler::notify(failure);
    panic!("{failure}")
}

#[track_caller]
pub(crate) fn warn(failure: &Failure<'_>) {
    let notice = handler::notify(failure);
    if notice == Notice::Handled || !failure.count.is_power_of_two() {
        return;
    }
    let Failure {
        location, count, ..
    } = failure;
    let times = if *count == 1 { "time" } else { "times" };
    let report = format_args!("check failed {count} {times} at {location}:\n{failure}");
    if to_logger(failure, report) || to_stderr(format_args!("warning: {report}")) {
        return;
    }
    // If the handler is running, it is already reporting a failure. In any other case, returning
    // here would lose the failure silently.
    assert!(
        notice == Notice::Busy,
        "{failure}\n`warn` has nowhere to report: call `tagassert::set_handler`, or enable \
         tagassert's `std`, `log` or `tracing` feature",
    );
}

#[track_caller]
pub(crate) fn abort(failure: &Failure<'_>) -> ! {
    // The process must end even if the handler or the message panics.
    let _on_unwind = AbortOnDrop(failure);
    handler::notify(failure);
    cfg_if::cfg_if! {
        if #[cfg(feature = "std")] {
            to_stderr(format_args!("aborting at {}:\n{failure}", failure.location));
            std::process::abort()
        } else {
            panic!("{failure}")
        }
    }
}

struct AbortOnDrop<'a>(&'a Failure<'a>);

impl Drop for AbortOnDrop<'_> {
    fn drop(&mut self) {
        // This only runs while unwinding, where a second panic aborts.
        panic!("{}", self.0);
    }
}

/// Sends the report to `tracing` or `log`, and returns whether either accepted it. The report must
/// not be lost if no logger is installed, or if a filter rejects it.
#[cfg_attr(
    not(any(feature = "log", feature = "tracing")),
    expect(unused_variables)
)]
fn to_logger(failure: &Failure<'_>, report: Arguments<'_>) -> bool {
    // A filter can name a field, so the query has the same fields as the event.
    #[cfg(feature = "tracing")]
    if tracing::event_enabled!(target: "tagassert", tracing::Level::WARN, message, file, line, tags, kind, count)
    {
        // `event_enabled!` also holds if each layer has a filter of its own, and all reject the
        // event.
        let was_formatted = core::cell::Cell::new(false);
        let report = core::fmt::from_fn(|f| {
            was_formatted.set(true);
            f.write_fmt(report)
        });
        tracing::warn!(
            target: "tagassert",
            file = failure.location.file(),
            line = failure.location.line(),
            tags = %failure.tag_list(),
            kind = ?failure.kind(),
            count = failure.count,
            "{report}",
        );
        if was_formatted.get() {
            return true;
        }
    }
    #[cfg(feature = "log")]
    if log::log_enabled!(target: "tagassert", log::Level::Warn) {
        let mut record = log::Record::builder();
        record
            .level(log::Level::Warn)
            .target("tagassert")
            .module_path_static(Some(failure.label.module_path))
            .file_static(Some(failure.location.file()))
            .line(Some(failure.location.line()));
        log::logger().log(&record.args(report).build());
        return true;
    }
    false
}

/// Prints the report to stderr, and returns whether this build has one.
#[cfg_attr(not(feature = "std"), expect(unused_variables))]
fn to_stderr(report: Arguments<'_>) -> bool {
    #[cfg(feature = "std")]
    stderr::print(report);
    cfg!(feature = "std")
}
