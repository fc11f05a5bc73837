//! A proxy for the left operand of a comparison, which records both operands if the comparison
//! fails.
//!
//! In `watch(left) == right`, the right side stays where the user wrote it. So rustc infers,
//! coerces, borrows and drops it as in `left == right`. The test
//! `random_conditions_behave_as_in_assert` guards that.

use core::borrow::Borrow;
use core::cmp::Ordering;
use core::fmt::Pointer;
use core::marker::PhantomData;

use super::slot::with_primitives;
use super::{Pass, Show};
use crate::report::reaction::{Pending, Reaction};

/// Holds a left operand while the right one is evaluated, as Rust does: a scalar by copy, so that
/// the right side may change it, and anything else by reference.
///
/// `IsScalar` is a marker, as described in [`operands`](super).
pub trait Hold<'a, IsScalar, Held> {
    fn hold(&'a self) -> Held;
}

impl<'a, T: ?Sized> Hold<'a, u8, &'a T> for T {
    #[inline]
    fn hold(&'a self) -> &'a T {
        self
    }
}

/// `Pointer` is the only bound that covers every function pointer. It also covers references, which
/// is harmless because a copy of a reference compares the same.
impl<T: Copy + Pointer> Hold<'_, i32, Address<T>> for T {
    #[inline]
    fn hold(&self) -> Address<T> {
        Address(*self)
    }
}

macro_rules! hold_by_copy {
    ($($scalar:ty)*) => {$(
        impl Hold<'_, i32, Self> for $scalar {
            #[inline]
            fn hold(&self) -> Self {
                *self
            }
        }
    )*};
}

with_primitives!(hold_by_copy);

/// A wrapper that keeps the impl of [`Hold`] for pointers from overlapping those for numbers.
pub struct Address<T>(T);

impl<T> Borrow<T> for Address<T> {
    #[inline]
    fn borrow(&self) -> &T {
        &self.0
    }
}

/// Compares the `L` that it holds with an `R`, and records both if the comparison fails.
///
/// The comparison is passed in as a function, so that if the types cannot be compared, rustc's
/// error names `L` and `R` rather than `Watch`.
pub struct Watch<'a, L: ?Sized, R: ?Sized, Held, X, Markers> {
    left: Held,
    test: fn(&L, &R) -> bool,
    is_equality: bool,
    pending: Loan<'a, X>,
    markers: PhantomData<Markers>,
}

/// A reference that is `Send`. A `Watch` lives across any `.await` in the right operand, and must
/// not stop the future from being `Send`.
struct Loan<'a, X>(&'a Pending<X>);

// SAFETY: the caller of `watch` must not use the result and the `Pending` on two threads at once.
// In an expansion, the user's code cannot name either of them, so they change threads only
// together, with the whole future. `watch` cannot be `unsafe`, because a contract's check may be
// inside a local `macro_rules!`, where an `unsafe` block would violate the crate's
// `forbid(unsafe_code)`.
#[expect(unsafe_code, reason = "a `Pending` is not `Sync`")]
const _: () = {
    unsafe impl<X: Send> Send for Loan<'_, X> {}
    unsafe impl<X: Send> Sync for Loan<'_, X> {}
};

/// Creates the proxy for `left`. The markers are the three of `record` and the one of `Hold`.
#[inline]
pub fn watch<'a, 'l, L, R: ?Sized, Held, X, A, B, C, D>(
    pending: &'a Pending<X>,
    left: &'l L,
    test: fn(&L, &R) -> bool,
    is_equality: bool,
    _: (A, B, C, D),
) -> Watch<'a, L, R, Held, X, (A, B, C)>
where
    L: Hold<'l, D, Held> + ?Sized,
{
    Watch {
        left: left.hold(),
        test,
        is_equality,
        pending: Loan(pending),
        markers: PhantomData,
    }
}

/// Defines operator methods that all call `test`, which is the operator that the user wrote.
macro_rules! operators {
    ($($name:ident)*) => {$(
        #[inline]
        fn $name(&self, right: &R) -> bool {
            let left = self.left.borrow();
            (self.test)(left, right)
                || self.pending.0.record(|reaction| left.pass(right, reaction, self.is_equality))
        }
    )*};
}

#[expect(clippy::partialeq_ne_impl, reason = "it is not the negation of `eq`")]
impl<L, R, Held, X, A, B, C> PartialEq<R> for Watch<'_, L, R, Held, X, (A, B, C)>
where
    L: Show<A> + Pass<R, C> + ?Sized,
    R: Show<B> + ?Sized,
    Held: Borrow<L>,
    X: Reaction,
{
    operators!(eq ne);
}

impl<L, R, Held, X, A, B, C> PartialOrd<R> for Watch<'_, L, R, Held, X, (A, B, C)>
where
    L: Show<A> + Pass<R, C> + ?Sized,
    R: Show<B> + ?Sized,
    Held: Borrow<L>,
    X: Reaction,
{
    /// No operator calls this.
    fn partial_cmp(&self, _: &R) -> Option<Ordering> {
        None
    }

    operators!(lt le gt ge);
}
