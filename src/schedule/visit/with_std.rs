//! A visit where there are threads: it takes the site's weight from the thread's budget.
//!
//! Whatever needs more than that has a weight that no budget covers. All sites share one
//! thread-local, because some systems have few keys for them.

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

/// Has every site decide again, now that there are new rules.
pub(crate) fn forget_decisions(generation: usize) {
    for schedule in registry::schedules() {
        (schedule.weight).store(Weight::undecided(generation).0, SeqCst);
    }
}

impl Schedule {
    /// Counts a visit.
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

    /// Inline, because a site that is awake comes here on every visit.
    #[inline]
    fn run_out(&'static self, taken: usize) -> Admission {
        // Without this barrier, each visit would keep the old budget in a register, for the next line.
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

    #[cold]
    fn remember(&'static self, seen: usize) -> Weight {
        let (is_listed, is_loading) = (registry::add(self), registry::is_loading());
        decision::FROM_CODE.close();
        if is_loading {
            variable::read_while_loading();
        } else {
            diagnostics::judge_variable();
        }
        let weight = self.decide();
        // A switch reaches only the sites in the registry. While the program is being loaded, a site
        // has to come back for the rules to be judged.
        if is_listed && !is_loading {
            let _ = (self.weight).compare_exchange(seen, weight.0, SeqCst, SeqCst);
        }
        weight
    }
}

struct Thread {
    /// The budget, or 0 inside a sampled block, so that each site there runs out.
    left: Cell<usize>,
    /// The budget meanwhile.
    set_aside: Cell<usize>,
    /// How many sampled blocks it is in.
    depth: Cell<usize>,
    random: Cell<usize>,
}

std::thread_local! {
    static THREAD: Thread = const {
        Thread { left: Cell::new(0), set_aside: Cell::new(0), depth: Cell::new(0), random: Cell::new(0) }
    };
}

/// The threads and forks so far.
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

/// Differs between threads and between processes, without a call that could allocate or fail.
fn seed() -> usize {
    let process = if cfg!(any(unix, windows)) {
        std::process::id()
    } else {
        0
    };
    mix(ptr::from_ref(&STARTS).addr() ^ process as usize) ^ STARTS.fetch_add(1, Relaxed)
}

#[cfg(unix)]
#[expect(unsafe_code, reason = "std has no word of a fork")]
pub(in crate::schedule) fn watch_forks() {
    type Handler = Option<extern "C" fn()>;
    // SAFETY: this is the function's signature in POSIX, and it asks nothing of its caller.
    unsafe extern "C" {
        safe fn pthread_atfork(
            before: Handler,
            parent: Handler,
            child: Handler,
        ) -> core::ffi::c_int;
    }
    // The call fails only for want of memory, and then forks share their samples.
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

/// A first child may be the program itself, become a daemon. If the later ones had first visits of
/// their own, a server that forks for each request would run every check.
pub(super) fn owes_first_visits() -> bool {
    !IS_LATER_FORK.load(Relaxed)
}

/// While this lives, the sites that the thread reaches are not sampled again.
pub struct Inside(());

impl Admission {
    /// Enters a block that has been admitted, and cannot await.
    #[must_use]
    pub fn enter(self) -> Option<Inside> {
        let enter = |thread: &Thread| {
            if thread.depth.replace(thread.depth.get() + 1) == 0 {
                thread.set_aside.set(thread.left.take());
            }
            Inside(())
        };
        (self == Self::Sample).then(|| THREAD.try_with(enter).ok())?
    }

    /// For a block that could await if it were in async code, as the thread then goes on to other tasks.
    /// `Here` is declared in the block, so its name tells a function's body from that of a future or
    /// a closure, which is in braces.
    #[must_use]
    pub fn enter_unless_async<Here>(self) -> Option<Inside> {
        let (parent, _) = type_name::<Here>().rsplit_once("::")?;
        (!parent.ends_with('}')).then(|| self.enter())?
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
