//! A stand-in for the left operand of a comparison, which sees the right one.
//!
//! In `watch(left) == right`, the right side stays where the user wrote it. So rustc infers,
//! coerces, borrows and drops it as in `left == right`.

use core::borrow::Borrow;
use core::cmp::Ordering;
use core::fmt::Pointer;
use core::marker::PhantomData;

use super::operands::{Pass, Show};
use super::reaction::{Pending, Reaction};
use super::slot::with_primitives;

/// Holds a left operand while the right one is evaluated, as Rust does: a scalar by copy, so that
/// the right side may change it, and anything else by reference.
///
/// `IsScalar` is a marker like those in [`operands`](super::operands).
pub trait Hold<'a, IsScalar, Held> {
    fn hold(&'a self) -> Held;
}

impl<'a, T: ?Sized> Hold<'a, u8, &'a T> for T {
    #[inline]
    fn hold(&'a self) -> &'a T {
        self
    }
}

/// No other bound covers every function pointer. It takes in references too, whose copies compare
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
/// It has the comparison as a function, so that where there is none, the error is about their types
/// and not about this one.
pub struct Watch<'a, L: ?Sized, R: ?Sized, Held, X, Markers> {
    left: Held,
    test: fn(&L, &R) -> bool,
    is_equality: bool,
    pending: &'a Pending<X>,
    markers: PhantomData<Markers>,
}

/// The markers are those of `refute`, and that of `Hold`.
#[inline]
pub fn watch<'a, 'l, L: Hold<'l, D, Held> + ?Sized, R: ?Sized, Held, X, A, B, C, D>(
    pending: &'a Pending<X>,
    left: &'l L,
    test: fn(&L, &R) -> bool,
    is_equality: bool,
    _: (A, B, C, D),
) -> Watch<'a, L, R, Held, X, (A, B, C)> {
    Watch {
        left: left.hold(),
        test,
        is_equality,
        pending,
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
                || self.pending.note(|reaction| left.pass(right, reaction, self.is_equality))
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
