//! Taking note of the operands of a failed comparison, whatever their types.
//!
//! Two choices depend on the types: whether an operand is `Debug`, and whether the pair is `Copy`.
//! For each, a trait has an impl for the marker `i32` with the bound, and one for `u8` without,
//! and the site passes a bare `0` as the marker. If the bound fails, `u8` is the only choice; if
//! it holds, both apply, and the literal falls back to `i32`. Unlike a choice by method lookup,
//! a marker waits for inference, so it also suits a type that only later code settles.

pub(crate) mod difference;
pub(crate) mod shown;
pub(crate) mod slot;
pub(crate) mod stash;
mod unwinding;
pub(crate) mod watch;

use core::fmt::{self, Debug, Formatter};

use crate::report::reaction::{Pending, Reaction, Seen};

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

/// How a left operand and a right one reach the cold path.
///
/// An operand whose address gets there must be stored before every comparison, passing ones too.
/// So small `Copy` operands are copied at the site, after the failure, and can stay in registers
/// until then.
pub trait Pass<R: ?Sized, IsCopy> {
    #[inline]
    fn pass<A, B>(&self, right: &R, reaction: impl Reaction, is_equality: bool) -> Seen
    where
        Self: Show<A>,
        R: Show<B>,
    {
        by_reference(reaction, self, right, is_equality)
    }
}

impl<L: Copy, R: Copy> Pass<R, i32> for L {
    #[inline]
    fn pass<A, B>(&self, right: &R, reaction: impl Reaction, is_equality: bool) -> Seen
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

/// Notes that a comparison of these operands has failed, and returns its verdict: `false`. The
/// last three arguments are the markers.
#[inline]
pub fn refute<R: Show<B> + ?Sized, A, B, C>(
    pending: &Pending<impl Reaction>,
    left: &(impl Show<A> + Pass<R, C> + ?Sized),
    right: &R,
    is_equality: bool,
    _: A,
    _: B,
    _: C,
) -> bool {
    pending.note(|reaction| left.pass(right, reaction, is_equality))
}

#[cold]
#[inline(never)]
fn by_value<A, B>(
    reaction: impl Reaction,
    left: impl Show<A> + Copy,
    right: impl Show<B> + Copy,
    is_equality: bool,
) -> Seen {
    by_reference(reaction, &left, &right, is_equality)
}

#[cold]
#[inline(never)]
fn scalars(reaction: impl Reaction, left: impl Debug, right: impl Debug) -> Seen {
    Seen::new(reaction.count(), [&left, &right], false)
}

#[cold]
#[inline(never)]
fn by_reference<A, B>(
    reaction: impl Reaction,
    left: &(impl Show<A> + ?Sized),
    right: &(impl Show<B> + ?Sized),
    is_equality: bool,
) -> Seen {
    let operands: [&dyn Debug; 2] = [
        &fmt::from_fn(|f| left.show(f)),
        &fmt::from_fn(|f| right.show(f)),
    ];
    Seen::new(reaction.count(), operands, is_equality)
}

/// Text that `Debug` prints as it is.
#[derive(Clone, Copy)]
pub struct Verbatim<'a>(pub &'a str);

impl Debug for Verbatim<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}
