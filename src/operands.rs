//! Records the operands of a failed comparison, whatever their types. `split.rs` in the macros
//! generates the calls.
//!
//! Two choices depend on the types: whether an operand is `Debug`, and whether both operands are
//! `Copy`. Each choice is a trait with a *marker* parameter and two impls. The impl for the marker
//! `i32` has the bound, and the impl for `u8` does not. The call site passes an unsuffixed `0` as
//! the marker. If the bound does not hold, `u8` is the only choice. If it holds, both impls apply,
//! and the literal falls back to `i32`.
//!
//! Unlike autoref specialisation, a marker waits for type inference, so it also works for a type
//! that only later code determines.

pub(crate) mod difference;
pub(crate) mod shown;
pub(crate) mod slot;
pub(crate) mod stash;
mod unwinding;
pub(crate) mod watch;

use core::fmt::{self, Debug, Formatter};

use crate::report::reaction::{CountedFailure, Pending, Reaction};

/// Formats a value with `Debug` if it has that, and otherwise as a placeholder.
pub trait Show<IsDebug> {
    fn show(&self, f: &mut Formatter<'_>) -> fmt::Result;
}

impl<T: Debug + ?Sized> Show<i32> for T {
    fn show(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.fmt(f)
    }
}

impl<T: ?Sized> Show<u8> for T {
    fn show(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("<not Debug>")
    }
}

/// Passes both operands to the cold path, by value or by reference.
///
/// If an operand's address can reach the cold path, the operand must be stored in memory before
/// every comparison, including those that pass. So small `Copy` operands are copied after the
/// failure instead, and can stay in registers until then.
pub trait Pass<R: ?Sized, IsCopy> {
    #[inline]
    fn pass<A, B>(&self, right: &R, reaction: impl Reaction, is_equality: bool) -> CountedFailure
    where
        Self: Show<A>,
        R: Show<B>,
    {
        by_reference(reaction, self, right, is_equality)
    }
}

impl<L: Copy, R: Copy> Pass<R, i32> for L {
    #[inline]
    fn pass<A, B>(&self, right: &R, reaction: impl Reaction, is_equality: bool) -> CountedFailure
    where
        Self: Show<A>,
        R: Show<B>,
    {
        if const { size_of::<(L, R)>() <= 64 } {
            by_value(reaction, *self, *right, is_equality)
        } else {
            by_reference(reaction, self, right, is_equality)
        }
    }
}

impl<L: ?Sized, R: ?Sized> Pass<R, u8> for L {}

/// Records the operands of a failed comparison, and returns the comparison's result, `false`. The
/// last three arguments are the markers.
#[inline]
pub fn record<R: Show<B> + ?Sized, A, B, C>(
    pending: &Pending<impl Reaction>,
    left: &(impl Show<A> + Pass<R, C> + ?Sized),
    right: &R,
    is_equality: bool,
    _: A,
    _: B,
    _: C,
) -> bool {
    pending.record(|reaction| left.pass(right, reaction, is_equality))
}

#[cold]
#[inline(never)]
fn by_value<A, B>(
    reaction: impl Reaction,
    left: impl Show<A> + Copy,
    right: impl Show<B> + Copy,
    is_equality: bool,
) -> CountedFailure {
    by_reference(reaction, &left, &right, is_equality)
}

#[cold]
#[inline(never)]
fn scalars(reaction: impl Reaction, left: impl Debug, right: impl Debug) -> CountedFailure {
    CountedFailure::new(reaction.count(), [&left, &right], false)
}

#[cold]
#[inline(never)]
fn by_reference<A, B>(
    reaction: impl Reaction,
    left: &(impl Show<A> + ?Sized),
    right: &(impl Show<B> + ?Sized),
    is_equality: bool,
) -> CountedFailure {
    let operands: [&dyn Debug; 2] = [
        &fmt::from_fn(|f| left.show(f)),
        &fmt::from_fn(|f| right.show(f)),
    ];
    CountedFailure::new(reaction.count(), operands, is_equality)
}

/// Text that `Debug` prints without quotes or escapes.
#[derive(Clone, Copy)]
pub struct Verbatim<'a>(pub &'a str);

impl Debug for Verbatim<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}
