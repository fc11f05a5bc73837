//! The fast path of a visit with `std`, which subtracts the call site's weight from the thread's
//! budget.
//!
//! A call site that needs the slow path, because it is undecided or always runs, has a weight that
//! exceeds any budget. All call sites share one thread-local, because some systems have few
//! thread-local keys. The test `there_can_be_more_checks_than_thread_local_keys` guards that.

use core::any::type_name;
use core::cell::Cell;
use core::ptr;
use core::sync::atomic::Ordering::{Relaxed, SeqCst};
use core::sync::atomic::{AtomicBool, AtomicUsize};

use super::Admission;
use crate::schedule::budget::{Budget, Weight, mix};
use crate::schedule::decision::{self, variable};
use crate::schedule::site::Schedule;
use crate::schedule::{diagnostics, registry};

/// Marks every call site as undecided, because the rules have changed.
pub(crate) fn forget_decisions(generation: usize) {
    for schedule in registry::schedules() {
        schedule
            .weight
            .store(Weight::undecided(generation).0, SeqCst);
    }
}

impl Schedule {
    /// Decides whether the check runs on this visit.
    #[inline]
    pub fn visit(&'static self) -> Admission {
        let weight = self.weight.load(Relaxed);
        let runs_out = THREAD.try_with(|thread| {
            let (left, runs_out) = thread.left.get().overflowing_sub(weight);
            thread.left.set(left);
            runs_out
        });
        if runs_out == Ok(false) {
            Admission::Skip
        } else {
            self.run_out(weight)
        }
    }

    /// Handles a visit whose weight exceeded the budget. It is inline, because a check that is
    /// awake gets here on every visit.
    #[inline]
    fn run_out(&'static self, taken: usize) -> Admission {
        // Without this barrier, every visit would keep the old budget in a register for the next
        // line.
        core::hint::black_box(());
        let _ = THREAD.try_with(|thread| thread.left.update(|left| left.wrapping_add(taken)));
        if taken == Weight::ALWAYS.0 && !variable::is_being_read() {
            return Admission::Run;
        }
        self.admit_slowly()
    }

    #[cold]
    #[inline(never)]
    fn admit_slowly(&'static self) -> Admission {
        self.admit(|weight| THREAD.try_with(|thread| thread.draw(weight)) == Ok(true))
    }

    #[inline]
    pub(super) fn weight(&'static self) -> Weight {
        if variable::is_being_read() {
            return Weight::ASLEEP;
        }
        match self.weight.load(SeqCst) {
            seen @ Weight::LEAST_UNDECIDED..usize::MAX => self.remember(seen),
            weight => Weight(weight),
        }
    }

    /// Decides the weight, and stores it unless a switch has replaced the undecided value `seen`.
    #[cold]
    fn remember(&'static self, seen: usize) -> Weight {
        let is_listed = registry::add(self);
        let is_loading = registry::is_loading();
        decision::FROM_CODE.close();
        if is_loading {
            variable::read_while_loading();
        } else {
            diagnostics::validate_variable();
        }
        let weight = self.decide();
        // A switch reaches only the call sites in the registry. While the program is being loaded,
        // the weight stays undecided, so that a later visit validates the rules.
        if is_listed && !is_loading {
            let _ = self.weight.compare_exchange(seen, weight.0, SeqCst, SeqCst);
        }
        weight
    }
}

/// The sampling state of one thread.
struct Thread {
    /// The budget. Inside a sampled block it is 0, so that every check there takes the slow path.
    left: Cell<usize>,
    /// The real budget, while the thread is inside a sampled block.
    set_aside: Cell<usize>,
    /// How many sampled blocks the thread is inside.
    depth: Cell<usize>,
    random: Cell<usize>,
}

std::thread_local! {
    static THREAD: Thread = const {
        Thread { left: Cell::new(0), set_aside: Cell::new(0), depth: Cell::new(0), random: Cell::new(0) }
    };
}

/// Counts the seeds and forks so far, so that each seed is different.
static STARTS: AtomicUsize = AtomicUsize::new(0);
#[cfg(unix)]
static HAS_FORKED: AtomicBool = AtomicBool::new(false);
static IS_LATER_FORK: AtomicBool = AtomicBool::new(false);

impl Thread {
    fn draw(&self, weight: Weight) -> bool {
        if self.depth.get() > 0 {
            return true;
        }
        let mut budget = Budget {
            left: self.left.get(),
            random: self.random.get(),
        };
        let is_sample = budget.draw(weight, seed);
        self.left.set(budget.left);
        self.random.set(budget.random);
        is_sample
    }
}

/// Returns a seed that differs between threads and between processes, without any call that could
/// allocate or fail.
fn seed() -> usize {
    let process = if cfg!(any(unix, windows)) {
        std::process::id()
    } else {
        0
    };
    mix(ptr::from_ref(&STARTS).addr() ^ process as usize) ^ STARTS.fetch_add(1, Relaxed)
}

#[cfg(unix)]
#[expect(unsafe_code, reason = "std has no fork hook")]
pub(in crate::schedule) fn watch_forks() {
    type Handler = Option<extern "C" fn()>;
    // SAFETY: this is the function's signature in POSIX, and it has no preconditions.
    unsafe extern "C" {
        safe fn pthread_atfork(
            before: Handler,
            parent: Handler,
            child: Handler,
        ) -> core::ffi::c_int;
    }
    // The call fails only if memory runs out. Forked children then sample the same visits.
    pthread_atfork(None, Some(forked), Some(was_forked));
}

/// Runs in the parent after a fork.
#[cfg(unix)]
extern "C" fn forked() {
    STARTS.fetch_add(1, Relaxed);
    HAS_FORKED.store(true, Relaxed);
}

/// Runs in the child, which then draws its own samples.
#[cfg(unix)]
extern "C" fn was_forked() {
    IS_LATER_FORK.fetch_or(HAS_FORKED.swap(false, Relaxed), Relaxed);
    let _ = THREAD.try_with(|thread| {
        for word in [&thread.left, &thread.set_aside, &thread.random] {
            word.set(0);
        }
    });
}

/// Whether a sampled check always runs on its first visit. That holds in the first forked child
/// too, which may be the program itself becoming a daemon. It does not hold in later children, or a
/// server that forks for each request would run every check.
pub(super) fn runs_first_visits() -> bool {
    !IS_LATER_FORK.load(Relaxed)
}

/// While this exists, the checks that the thread reaches are not sampled again.
pub struct Inside(());

impl Admission {
    /// Enters an admitted block that contains no `.await`.
    #[must_use]
    pub fn enter(self) -> Option<Inside> {
        let enter = |thread: &Thread| {
            if thread.depth.replace(thread.depth.get() + 1) == 0 {
                thread.set_aside.set(thread.left.take());
            }
            Inside(())
        };
        if self != Self::Sample {
            return None;
        }
        THREAD.try_with(enter).ok()
    }

    /// Enters an admitted block that may contain an `.await`, unless it is in async code, where the
    /// thread would go on to run other tasks.
    ///
    /// `Here` is a type declared in the block. Its `type_name` tells a function's body from a
    /// future or a closure, whose path segment is in braces.
    #[must_use]
    pub fn enter_unless_async<Here>(self) -> Option<Inside> {
        let (parent, _) = type_name::<Here>().rsplit_once("::")?;
        if parent.ends_with('}') {
            return None;
        }
        self.enter()
    }
}

impl Drop for Inside {
    fn drop(&mut self) {
        let _ = THREAD.try_with(|thread| {
            if thread.depth.replace(thread.depth.get().saturating_sub(1)) == 1 {
                thread.left.set(thread.set_aside.get());
            }
        });
    }
}
