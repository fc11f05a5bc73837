//! Defines the statics of a call site: its schedule and, on systems that run them, a load-time
//! initialiser.
//!
//! Each call site has its own initialiser, so that a program without sleeping or sampled checks has
//! none.

/// `__schedule!(TERMS, HOLDS)` defines a call site's schedule, and evaluates to a reference to it.
#[doc(hidden)]
#[macro_export]
macro_rules! __schedule {
    ($terms:expr, $holds:expr) => {{
        static __TAGASSERT_SCHEDULE: $crate::__private::Schedule = {
            let (terms, holds): (&[&[_]], $crate::__private::Expression) = ($terms, $holds);
            // SAFETY: the schedule is passed to `__at_load!` below.
            unsafe { $crate::__private::Schedule::new(terms, holds) }
        };
        $crate::__at_load!(__TAGASSERT_SCHEDULE);
        &__TAGASSERT_SCHEDULE
    }};
}

cfg_if::cfg_if! {
    if #[cfg(all(not(miri), any(
        target_os = "android", target_os = "dragonfly", target_os = "freebsd", target_os = "illumos",
        target_os = "linux", target_os = "netbsd", target_os = "openbsd", target_vendor = "apple", windows,
    )))] {
        pub(super) const HAS_LOADER: bool = true;

        /// Makes the loader call `Schedule::load`, before ordinary initialisers on systems that
        /// order them.
        #[doc(hidden)]
        #[macro_export]
        macro_rules! __at_load {
            ($schedule:ident) => {{
                extern "C" fn __tagassert_load() {
                    let schedule: &$crate::__private::Schedule = &$schedule;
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
        pub(super) const HAS_LOADER: bool = false;

        /// Expands to nothing, because this target runs no initialisers.
        #[doc(hidden)]
        #[macro_export]
        macro_rules! __at_load {
            ($schedule:ident) => {};
        }
    }
}
