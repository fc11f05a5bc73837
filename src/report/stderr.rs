//! Prints a report to stderr without allocating, in few writes, and without interleaving it with
//! another thread's. The test `warn_reports_any_operand_without_allocating_or_mixing_threads`
//! guards that.

use core::fmt::{self, Arguments, Write as _};
use std::io::{self, StderrLock, Write as _};

use crate::buffer::Buffer;

/// This fits a report with two whole operands. On Linux, a write of this size to a pipe is also
/// atomic with respect to other processes.
const CAPACITY: usize = 4096;

/// Prints a line. Unlike `eprintln!`, this does not panic if stderr is closed or a `Display` fails.
pub(crate) fn print(report: Arguments<'_>) {
    // The buffer starts as a constant, so that an unoptimised build has only one on its stack.
    let mut out = const {
        Buffered {
            waiting: Buffer::EMPTY,
            stderr: None,
        }
    };
    let _ = out.write_fmt(report);
    let _ = out.write_str("\n");
    out.flush("");
}

struct Buffered {
    waiting: Buffer<CAPACITY>,
    /// The lock is taken as late as possible, so that a message's formatting code seldom runs under
    /// it.
    stderr: Option<StderrLock<'static>>,
}

impl Buffered {
    fn flush(&mut self, more: &str) {
        let stderr = self.stderr.get_or_insert_with(|| io::stderr().lock());
        // There is nowhere left to report a failure to.
        let _ = stderr.write_all(self.waiting.as_str().as_bytes());
        let _ = stderr.write_all(more.as_bytes());
        self.waiting.clear();
    }
}

impl fmt::Write for Buffered {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if text.len() <= self.waiting.remaining() {
            return self.waiting.write_str(text);
        }
        self.flush(text);
        Ok(())
    }
}
