//! What happens while the program is loaded, on the systems that run initialisers.
//!
//! Each site brings its own, so that a program without such sites has none.

use core::sync::atomic::{AtomicBool, Ordering::SeqCst};

static HAS_RUN: AtomicBool = AtomicBool::new(false);

cfg_if::cfg_if! {
    if #[cfg(all(not(miri), any(
        target_os = "android", target_os = "dragonfly", target_os = "freebsd", target_os = "illumos",
        target_os = "linux", target_os = "netbsd", target_os = "openbsd", target_vendor = "apple", windows,
    )))] {
        const RUNS: bool = true;

        /// Has the loader call `Schedule::load`, ahead of ordinary initialisers where it has an order.
        #[doc(hidden)]
        #[macro_export]
        macro_rules! __at_load {
            ($schedule:ident) => {{
                extern "C" fn __tagassert_load() {
                    let schedule: &$crate::__private::schedule::Schedule = &$schedule;
                    // SAFETY: outside this block, only the loader can reach this function.
                    unsafe { schedule.load() }
                }
                #[used]
                #[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func,mod_init_funcs"))]
                #[cfg_attr(windows, unsafe(link_section = ".CRT$XCT"))]
                #[cfg_attr(not(any(target_vendor = "apple", windows)), unsafe(link_section = ".init_array.00100"))]
                static __TAGASSERT_AT_LOAD: extern "C" fn() = __tagassert_load;
            }};
        }
    } else {
        const RUNS: bool = false;

        /// Nothing.
        #[doc(hidden)]
        #[macro_export]
        macro_rules! __at_load {
            ($schedule:ident) => {};
        }
    }
}

#[cfg(target_has_atomic = "ptr")]
impl super::Schedule {
    /// Runs once for each site.
    ///
    /// # Safety
    ///
    /// Only an initialiser may call this, since it reads the environment without its lock.
    #[expect(unsafe_code, reason = "see above")]
    pub unsafe fn load(&'static self) {
        super::registry::add(self);
        if RUNS && !HAS_RUN.swap(true, SeqCst) {
            #[cfg(all(unix, feature = "std"))]
            {
                super::decision::variable::read_at_load();
                watch_forks();
            }
        }
    }
}

#[cfg(all(unix, feature = "std"))]
#[expect(unsafe_code, reason = "std has no word of a fork")]
fn watch_forks() {
    type Handler = Option<extern "C" fn()>;
    // SAFETY: this is its signature in POSIX, and it asks nothing of its caller.
    unsafe extern "C" {
        safe fn pthread_atfork(
            before: Handler,
            parent: Handler,
            child: Handler,
        ) -> core::ffi::c_int;
    }
    // It fails only for want of memory, and then forks share their samples.
    pthread_atfork(
        None,
        Some(super::visit::forked),
        Some(super::visit::was_forked),
    );
}

/// Whether the registry has every site. Without `std`, a program may have its own entry point, and
/// never run its initialisers.
pub(super) fn has_found_all() -> bool {
    RUNS && (cfg!(feature = "std") || HAS_RUN.load(SeqCst))
}

/// To a site, whether the program is still being loaded: its own initialiser is yet to run.
#[cfg(feature = "std")]
pub(super) fn is_pending() -> bool {
    RUNS && !HAS_RUN.load(SeqCst)
}
