//! All that is asleep in the program, across its packages. It serves only to report rules that wake
//! nothing: a site decides for itself whether it runs.
//!
//! The linker gathers the sites' schedules in one section. That is done for ELF on an operating
//! system alone, where it needs no linker script.

use core::fmt;

use super::{Schedule, Source};
use crate::When;

/// Defines a site's schedule, and gives a reference to it: `__schedule!(TERMS, HOLDS)`.
#[doc(hidden)]
#[macro_export]
macro_rules! __schedule {
    ($terms:expr, $holds:expr) => {{
        #[cfg_attr(
            any(target_os = "linux", target_os = "android", target_os = "freebsd"),
            used,
            unsafe(link_section = "tagassert_schedules")
        )]
        static __TAGASSERT_SCHEDULE: $crate::__private::schedule::Schedule =
            $crate::__private::schedule::Schedule::new($terms, $holds);
        &__TAGASSERT_SCHEDULE
    }};
}

#[cfg(any(target_os = "linux", target_os = "android", target_os = "freebsd"))]
#[expect(unsafe_code, reason = "only the linker sees all the packages")]
#[expect(clippy::unnecessary_wraps, reason = "as on other targets")]
fn schedules() -> Option<&'static [Schedule]> {
    /// The bounds exist only if the section does. This is not `used`, so that a program which
    /// never gets here does not have it.
    #[unsafe(link_section = "tagassert_schedules")]
    static EMPTY: Schedule = Schedule::new(&[], |_| false);

    unsafe extern "Rust" {
        #[link_name = "__start_tagassert_schedules"]
        static START: Schedule;
        #[link_name = "__stop_tagassert_schedules"]
        static STOP: Schedule;
    }

    core::hint::black_box(&EMPTY);
    let (start, stop) = (&raw const START, &raw const STOP);
    let len = (stop.addr() - start.addr()) / size_of::<Schedule>();
    // SAFETY: the section holds nothing but statics of this type, so there is no padding.
    Some(unsafe { core::slice::from_raw_parts(core::hint::black_box(start), len) })
}

#[cfg(not(any(target_os = "linux", target_os = "android", target_os = "freebsd")))]
fn schedules() -> Option<&'static [Schedule]> {
    None
}

/// Calls `visit` with each source that is asleep, with repeats. `None` where they cannot be known.
pub(crate) fn sleepers(visit: &mut dyn FnMut(&'static Source)) -> Option<()> {
    for schedule in schedules()? {
        for term in schedule.terms {
            for source in *term {
                if let Some(When::Asleep) = source.when {
                    visit(source);
                }
            }
        }
    }
    Some(())
}

/// Ends a message with what can be woken.
pub(crate) fn write_names(f: &mut fmt::Formatter<'_>) -> fmt::Result {
    // In order and each once, without room to sort them.
    let mut last = None;
    loop {
        let mut next = None;
        let known = sleepers(&mut |source| {
            let name = Some(source.name);
            if name > last && (next.is_none() || name < next) {
                next = name;
            }
        });
        match (known, last, next) {
            (Some(()), None, None) => return f.write_str("; nothing in this build is asleep"),
            (_, _, None) => return Ok(()),
            (_, None, Some(name)) => write!(f, "; this build can wake {name}")?,
            (_, Some(_), Some(name)) => write!(f, ", {name}")?,
        }
        last = next;
    }
}
