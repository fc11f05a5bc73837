//! A stand-in for the left operand of a comparison, which sees the right one.
//!
//! In `watch(left) == right`, the right side stays where the user wrote it. So rustc infers,
//! coerces, borrows and drops it as in `left == right`.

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
/// `IsScalar` is a marker like those in [`operands`](super).
pub trait Hold<'a, IsScalar, Held> {
    fn hold(&'a self) -> Held;
}

impl<'a, T: ?Sized> Hold<'a, u8, &'a T> for T {
    #[inline]
    fn hold(&'a self) -> &'a T {
        self
    }
}

/// Only `Pointer` covers every function pointer. The bound takes in references too, whose copies compare
/// as they do.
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

/// Keeps the impl of [`Hold`] for pointers apart from those for numbers.
pub struct Address<T>(T);

impl<T> Borrow<T> for Address<T> {
    #[inline]
    fn borrow(&self) -> &T {
        &self.0
    }
}

/// Compares the `L` that it holds with an `R`, and notes both if that fails.
///
/// The comparison is passed in, so that where there is none, rustc's error names `L` and `R` and not `Watch`.
pub struct Watch<'a, L: ?Sized, R: ?Sized, Held, X, Markers> {
    left: Held,
    test: fn(&L, &R) -> bool,
    is_equality: bool,
    pending: Loan<'a, X>,
    markers: PhantomData<Markers>,
}

/// A `Watch` lasts over any `.await` in the right operand, and must not cost the future its `Send`.
struct Loan<'a, X>(&'a Pending<X>);

// SAFETY: this rests on the caller of `watch`, who must not use the result and the `Pending` on two
// threads at once. In a site neither has a name that the user's code can reach, so they change threads
// only together, with the whole future. `watch` cannot be `unsafe`: a contract's check may stand in a
// local `macro_rules!`, where the block would break a crate's `forbid(unsafe_code)`.
#[expect(unsafe_code, reason = "a `Pending` is not `Sync`")]
const _: () = {
    unsafe impl<X: Send> Send for Loan<'_, X> {}
    unsafe impl<X: Send> Sync for Loan<'_, X> {}
};

/// The markers are those of `refute`, and that of `Hold`.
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

/// Whichever operator the site has, it stands for `test`.
macro_rules! operators {
    ($($name:ident)*) => {$(
        #[inline]
        fn $name(&self, right: &R) -> bool {
            let left = self.left.borrow();
            (self.test)(left, right)
                || self.pending.0.note(|reaction| left.pass(right, reaction, self.is_equality))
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
