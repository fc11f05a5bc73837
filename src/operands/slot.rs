//! A copy of an operand that is a scalar, for a comparison that must not borrow it.
//!
//! A future with `tag_assert!(t, p != q())` should be as small and as `Send` as with `assert!`. There, a raw
//! pointer `p` is only copied, and is gone by the next `.await`. But a variable that has ever been borrowed
//! is kept in the future until its scope ends, and to show an operand of any type, we have to borrow it.
//!
//! One would like to write `if is_scalar::<P>() { copy } else { borrow }`. But a macro knows no types, and
//! rustc counts a borrow behind a false constant too. What it does remove, before it looks at borrows, moves
//! or what a future holds, is the code after a call whose result is uninhabited. So a site has both:
//!
//! ```text
//! let (a, b) = (Slot::new(0), Slot::new(0));
//!    a.is_scalar && b.is_scalar && { a.scalar(); b.scalar(); true }
//!        && (p != Slot::keep(q(), &b) || { a.read(&p); refute_scalars(&check, &a, &b) } && loop {})
//! || (!a.is_scalar && { a.other(); true } || !b.is_scalar && { b.other(); true })
//!        && (watch(&check, &p, ...) != q())
//! ```
//!
//! For any type, either [`Slot::scalar`] or [`Slot::other`] returns `Infallible`, and so cuts its branch
//! off. The borrow in `a.read(&p)` leads only to the panic, where no `.await` follows.
//!
//! `tests/differential` compares the futures' sizes and `Send` with those of `assert!`.

use core::cell::Cell;
use core::convert::Infallible;
use core::fmt::Debug;
use core::marker::PhantomData;
use core::ptr;

use super::scalars;
use crate::report::reaction::{Pending, Reaction};

/// `IsScalar` is a marker like those in [`operands`](super).
pub trait Classify<IsScalar> {
    /// `Self` for a scalar, and else `()`.
    type Copy: Copy + Debug;
    type IfScalar: Copy;
    type IfOther: Copy;

    const KIND: Result<Self::IfScalar, Self::IfOther>;

    fn restore(copy: &Self::Copy) -> &Self;
}

impl<T: ?Sized> Classify<u8> for T {
    type Copy = ();
    type IfScalar = Infallible;
    type IfOther = ();

    const KIND: Result<Infallible, ()> = Err(());

    fn restore((): &()) -> &Self {
        unreachable!()
    }
}

impl<T: Scalar> Classify<i32> for T {
    type Copy = T;
    type IfScalar = ();
    type IfOther = Infallible;

    const KIND: Result<(), Infallible> = Ok(());

    #[inline]
    fn restore(copy: &T) -> &T {
        copy
    }
}

/// A number, a `bool`, a `char` or a raw pointer. No other crate can name this trait.
pub trait Scalar: Copy + Debug {}

impl<T: Scalar> TakeScalar for T {}

/// A method call takes this by value if it can, and else borrows for [`TakeOther`].
pub trait TakeScalar: Scalar {
    /// The value.
    #[inline]
    #[must_use]
    fn __tagassert_take(self) -> Self {
        self
    }
}

/// See [`TakeScalar`].
pub trait TakeOther {
    /// Nothing.
    fn __tagassert_take(&self) {}
}

impl<T: ?Sized> TakeOther for T {}

/// Calls a macro with the scalars that are not pointers.
macro_rules! with_primitives {
    ($each:ident) => {
        $each!(bool char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
    };
}

pub(super) use with_primitives;

macro_rules! take_by_copy {
    ($($scalar:ty)*) => { $(impl Scalar for $scalar {})* };
}

with_primitives!(take_by_copy);

impl<T: ?Sized> Scalar for *const T {}
impl<T: ?Sized> Scalar for *mut T {}

/// The room for one operand of the type `T`.
pub struct Slot<T: Classify<M> + ?Sized, M> {
    /// Which code is to run.
    pub is_scalar: bool,
    copy: Cell<Option<T::Copy>>,
    marker: PhantomData<M>,
}

// SAFETY: a slot holds a `Scalar` or nothing, and never gives it back. Printing a pointer does not
// follow it.
#[expect(unsafe_code, reason = "a check must not cost a future its `Send`")]
unsafe impl<T: Classify<M> + ?Sized, M: Send> Send for Slot<T, M> {}

/// The methods are `const` where they can be, so that a check in const code draws few errors.
impl<T: Classify<M> + ?Sized, M: Copy> Slot<T, M> {
    /// An empty slot.
    #[inline]
    pub const fn new(_: M) -> Self {
        Self {
            is_scalar: T::KIND.is_ok(),
            copy: Cell::new(None),
            marker: PhantomData,
        }
    }

    /// Returns only for a scalar.
    #[inline]
    pub const fn scalar(&self) -> T::IfScalar {
        let Ok(proof) = T::KIND else { unreachable!() };
        proof
    }

    /// Returns only for another type.
    #[inline]
    pub const fn other(&self) -> T::IfOther {
        let Err(proof) = T::KIND else { unreachable!() };
        proof
    }

    /// Copies an operand that is a place.
    #[inline]
    #[expect(unsafe_code, reason = "const code cannot call a trait")]
    pub const fn read<'a>(&self, operand: &'a T) -> &'a T {
        // SAFETY: in both impls of `Classify`, which no other crate can name, the copy is a `T` or
        // has no bytes.
        let copy = unsafe { ptr::from_ref(operand).cast::<T::Copy>().read() };
        self.copy.replace(Some(copy));
        operand
    }

    /// Copies an operand that is a value. The slot comes second, so that it is not borrowed during an
    /// `.await` in the operand.
    #[inline]
    pub const fn keep(operand: T, slot: &Self) -> T
    where
        T: Sized,
    {
        slot.read(&operand);
        operand
    }

    /// Makes an operand of what [`TakeScalar`] has given. A `T` may be unsized, so it goes in `room`.
    #[inline]
    pub fn taken<'a>(&self, copy: T::Copy, room: &'a mut Option<T::Copy>) -> &'a T {
        self.read(T::restore(room.insert(copy)))
    }
}

/// Notes that a comparison of the slots' operands has failed, and returns its verdict: `false`.
#[inline]
pub fn refute_scalars<L: Classify<A> + ?Sized, R: Classify<B> + ?Sized, A, B>(
    pending: &Pending<impl Reaction>,
    left: &Slot<L, A>,
    right: &Slot<R, B>,
) -> bool {
    (left.copy.get().zip(right.copy.get()))
        .is_some_and(|(left, right)| pending.note(|reaction| scalars(reaction, left, right)))
}
