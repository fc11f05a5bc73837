//! Showing the operands of a failed comparison, whatever their types.
//!
//! Two choices depend on the types: whether an operand is `Debug`, and whether the pair is `Copy`.
//! For each, a trait has an impl for the marker `i32` with the bound, and one for `u8` without,
//! and the site passes a bare `0` as the marker. If the bound fails, `u8` is the only choice; if
//! it holds, both apply, and the literal falls back to `i32`. Unlike a choice by method lookup,
//! this waits for inference, so it also suits a type that only later code settles.

use core::fmt::{self, Debug, Formatter, Write};

use super::buffer::Buffer;
use super::reaction::{Details, Message, Reaction};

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
    #[track_caller]
    fn pass<X: Reaction, A, B>(
        &self,
        right: &R,
        reaction: X,
        label: &'static str,
        message: impl Message,
    ) -> X::Outcome
    where
        Self: Show<A>,
        R: Show<B>,
    {
        by_reference(reaction, label, message, self, right)
    }
}

impl<L: Copy, R: Copy> Pass<R, i32> for L {
    #[inline]
    fn pass<X: Reaction, A, B>(
        &self,
        right: &R,
        reaction: X,
        label: &'static str,
        message: impl Message,
    ) -> X::Outcome
    where
        Self: Show<A>,
        R: Show<B>,
    {
        if const { size_of::<(L, R)>() <= 64 } {
            by_value(reaction, label, message, *self, *right)
        } else {
            by_reference(reaction, label, message, self, right)
        }
    }
}

impl<L: ?Sized, R: ?Sized> Pass<R, u8> for L {}

/// The failure of a comparison. The last three arguments are the markers.
#[inline]
#[expect(
    clippy::too_many_arguments,
    reason = "a tuple would take longer to compile"
)]
#[track_caller]
pub fn fail_comparing<X: Reaction, R: Show<B> + ?Sized, A, B, C>(
    reaction: X,
    label: &'static str,
    message: impl Message,
    left: &(impl Show<A> + Pass<R, C> + ?Sized),
    right: &R,
    _: A,
    _: B,
    _: C,
) -> X::Outcome {
    left.pass(right, reaction, label, message)
}

#[cold]
#[inline(never)]
#[track_caller]
fn by_value<X: Reaction, A, B>(
    reaction: X,
    label: &'static str,
    message: impl Message,
    left: impl Show<A> + Copy,
    right: impl Show<B> + Copy,
) -> X::Outcome {
    by_reference(reaction, label, message, &left, &right)
}

#[cold]
#[inline(never)]
#[track_caller]
fn by_reference<X: Reaction, A, B>(
    reaction: X,
    label: &'static str,
    message: impl Message,
    left: &(impl Show<A> + ?Sized),
    right: &(impl Show<B> + ?Sized),
) -> X::Outcome {
    let (left, right) = (
        fmt::from_fn(|f| left.show(f)),
        fmt::from_fn(|f| right.show(f)),
    );
    reaction.react(Details::new(
        label,
        message.arguments(),
        Some((&left, &right)),
    ))
}

/// Operands as text, which outlives the temporaries that they borrowed from. It takes room on the
/// site's stack, so it is smaller where it can spill to the heap.
#[derive(Default)]
pub struct Rendered([Buffer<{ if cfg!(feature = "std") { 40 } else { 120 } }>; 2]);

/// Turns operands into text. The last three arguments are the markers.
#[inline]
pub fn render<R: Show<B> + ?Sized, A, B, C>(
    left: &(impl Show<A> + Pass<R, C> + ?Sized),
    right: &R,
    _: A,
    _: B,
    _: C,
) -> Rendered {
    left.pass(right, Render, "", ())
}

/// The failure of a comparison whose operands are gone.
#[cold]
#[inline(never)]
#[track_caller]
#[expect(
    clippy::needless_pass_by_value,
    reason = "dropping it here keeps the site small"
)]
pub fn fail_rendered<X: Reaction>(
    reaction: X,
    label: &'static str,
    message: impl Message,
    operands: Rendered,
) -> X::Outcome {
    let [left, right] = operands.0.each_ref().map(|text| Verbatim(text.as_str()));
    reaction.react(Details::new(
        label,
        message.arguments(),
        Some((&left, &right)),
    ))
}

struct Render;

impl Reaction for Render {
    type Outcome = Rendered;

    fn react(self, details: Details<'_>) -> Rendered {
        let mut rendered = Rendered::default();
        if let Some((left, right)) = details.operands {
            // If a `Debug` impl fails, what it wrote so far is all there is to show.
            let _ = write!(rendered.0[0], "{left:?}");
            let _ = write!(rendered.0[1], "{right:?}");
        }
        rendered
    }
}

/// Text that `Debug` prints as it is.
#[derive(Clone, Copy)]
pub struct Verbatim<'a>(pub &'a str);

impl Debug for Verbatim<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}
