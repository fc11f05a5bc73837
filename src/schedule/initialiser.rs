//! A site's statics: its schedule, and an initialiser on the systems that run those.
//!
//! Each site brings its own initialiser, so that a program without such sites has none.

/// Defines a site's schedule, and gives a reference to it: `__schedule!(TERMS, HOLDS)`.
#[doc(hidden)]
#[macro_export]
macro_rules! __schedule {
    ($terms:expr, $holds:expr) => {{
        static __TAGASSERT_SCHEDULE: $crate::__private::Schedule = {
            let (terms, holds): (&[&[_]], $crate::__private::Expression) = ($terms, $holds);
            // SAFETY: the initialiser follows.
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

        /// Has the loader call `Schedule::load`, ahead of ordinary initialisers where it has an order.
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

        /// Nothing.
        #[doc(hidden)]
        #[macro_export]
        macro_rules! __at_load {
            ($schedule:ident) => {};
        }
    }
}
