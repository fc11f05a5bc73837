//! Where the operands' text waits between the comparison and the report.
//!
//! Like `assert!`, a site drops the condition's temporaries, lock guards among them, before it
//! evaluates its message or panics. So the text is made first.

use super::shown::Shown;

cfg_if::cfg_if! {
    if #[cfg(feature = "std")] {
        use core::cell::RefCell;
        use core::num::NonZeroUsize;

        use crate::__private::count::Count;

        /// The number of a place of this thread's. In an unoptimised build, the text itself would
        /// take that much room on the stack for each site of a function.
        pub(crate) struct Stash(NonZeroUsize);

        struct Place {
            /// 0 while the place is free.
            number: usize,
            operands: [Shown; 2],
        }

        static NUMBERS: Count = Count::new();

        std::thread_local! {
            /// The second is for a check that fails while the first one's message is evaluated.
            static PLACES: RefCell<[Place; 2]> = const {
                RefCell::new([const { Place { number: 0, operands: [Shown::EMPTY; 2] } }; _])
            };
        }

        impl Stash {
            pub(crate) fn new(operands: &[Shown; 2]) -> Self {
                let number = NUMBERS.increment();
                PLACES.with_borrow_mut(|[first, second]| {
                    // A message can leave with `return`, and its text is then never taken.
                    let oldest = if first.number <= second.number { first } else { second };
                    *oldest = Place { number: number.get(), operands: *operands };
                });
                Self(number)
            }

            /// `None` if the message took its task to another thread, or the place was needed.
            pub(crate) fn take(self) -> Option<[Shown; 2]> {
                PLACES.with_borrow_mut(|places| {
                    let place = places.iter_mut().find(|place| place.number == self.0.get())?;
                    place.number = 0;
                    Some(place.operands)
                })
            }
        }
    } else {
        pub(crate) struct Stash([Shown; 2]);

        impl Stash {
            pub(crate) fn new(operands: &[Shown; 2]) -> Self {
                Self(*operands)
            }

            #[expect(clippy::unnecessary_wraps, reason = "as with `std`")]
            pub(crate) fn take(self) -> Option<[Shown; 2]> {
                Some(self.0)
            }
        }
    }
}
