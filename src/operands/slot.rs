//! Copies an operand that is a scalar, for a comparison that must not borrow it.
//!
//! A future that contains `tag_assert!(t, p != q())` should be as small as with `assert!`, and
//! `Send` in the same cases. With `assert!`, a raw pointer `p` is only copied, and is gone by the
//! next `.await`. But a variable that has ever been borrowed is stored in the future until its
//! scope ends, and to show an operand of an arbitrary type we have to borrow it.
//!
//! We would like to write `if is_scalar::<P>() { copy } else { borrow }`. But a macro knows no
//! types, and rustc counts a borrow even behind a constant `false`. However, rustc does remove the
//! code after a call whose return type is uninhabited, and it does so before it analyses borrows,
//! moves and the contents of futures. So the expansion has both branches:
//!
//! ```text
//! let (a, b) = (Slot::new(0), Slot::new(0));
//!    a.is_scalar && b.is_scalar && { a.scalar(); b.scalar(); true }
//!        && (p != Slot::keep(q(), &b) || { a.read(&p); record_scalars(&check, &a, &b) } && loop
//!        {})
//! || (!a.is_scalar && { a.other(); true } || !b.is_scalar && { b.other(); true })
//!        && (watch(&check, &p, ...) != q())
//! ```
//!
//! For any type, either [`Slot::scalar`] or [`Slot::other`] returns `Infallible`, which removes the
//! rest of its branch. The borrow in `a.read(&p)` leads only to the panic, so no `.await` follows
//! it.
//!
//! The test `random_conditions_cost_a_future_no_more_than_in_assert` guards this.

use core::cell::Cell;
use core::convert::Infallible;
use core::fmt::Debug;
use core::marker::PhantomData;
use core::ptr;

use super::scalars;
use crate::report::reaction::{Pending, Reaction};

/// Tells scalars from other types. `IsScalar` is a marker, as described in [`operands`](super).
pub trait Classify<IsScalar> {
    /// `Self` for a scalar, and `()` for any other type.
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

/// Copies a scalar. For any other type, method lookup borrows the receiver and finds [`TakeOther`].
pub trait TakeScalar: Scalar {
    /// Returns the value.
    #[inline]
    #[must_use]
    fn __tagassert_take(self) -> Self {
        self
    }
}

/// The fallback of [`TakeScalar`].
pub trait TakeOther {
    /// Does nothing.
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

/// Storage for a copy of one operand of the type `T`.
pub struct Slot<T: Classify<M> + ?Sized, M> {
    /// Whether `T` is a scalar, which selects the branch that runs.
    pub is_scalar: bool,
    copy: Cell<Option<T::Copy>>,
    marker: PhantomData<M>,
}

// SAFETY: a slot holds a `Scalar` or nothing, and never gives it back. Printing a pointer does not
// follow it.
#[expect(unsafe_code, reason = "a check must not cost a future its `Send`")]
unsafe impl<T: Classify<M> + ?Sized, M: Send> Send for Slot<T, M> {}

/// The methods are `const` where possible, so that a check in const code causes few errors.
impl<T: Classify<M> + ?Sized, M: Copy> Slot<T, M> {
    /// Creates an empty slot.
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

    /// Returns only for a type that is not a scalar.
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

    /// Copies an operand that is a value. The slot comes second, so that it is not borrowed during
    /// an `.await` in the operand.
    #[inline]
    pub const fn keep(operand: T, slot: &Self) -> T
    where
        T: Sized,
    {
        slot.read(&operand);
        operand
    }

    /// Stores the copy that [`TakeScalar`] returned, and lends it as the operand. `T` may be
    /// unsized, so the copy is kept in `storage` and returned by reference.
    #[inline]
    pub fn taken<'a>(&self, copy: T::Copy, storage: &'a mut Option<T::Copy>) -> &'a T {
        self.read(T::restore(storage.insert(copy)))
    }
}

/// Records the operands in two slots after their comparison has failed, and returns the
/// comparison's result, `false`.
#[inline]
pub fn record_scalars<L: Classify<A> + ?Sized, R: Classify<B> + ?Sized, A, B>(
    pending: &Pending<impl Reaction>,
    left: &Slot<L, A>,
    right: &Slot<R, B>,
) -> bool {
    let (Some(left), Some(right)) = (left.copy.get(), right.copy.get()) else {
        return false;
    };
    pending.record(|reaction| scalars(reaction, left, right))
}
