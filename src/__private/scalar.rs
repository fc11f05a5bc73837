//! Holding the left operand of a comparison as Rust does: a scalar by copy, so that the right
//! side may change it, and anything else by reference.
//!
//! `place(x).hold()` finds the method of [`Place`] for a scalar, and else derefs to [`Borrowed`].

use core::ops::Deref;

pub trait Scalar: Copy {}

macro_rules! scalars {
    ($($scalar:ty)*) => { $(impl Scalar for $scalar {})* };
}

scalars!(bool char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl<T: ?Sized> Scalar for *const T {}
impl<T: ?Sized> Scalar for *mut T {}

pub struct Place<'a, T: ?Sized>(Borrowed<'a, T>);
pub struct Borrowed<'a, T: ?Sized>(&'a T);
pub struct Copied<T>(T);

/// Starts the method lookup for `hold`.
#[inline]
pub fn place<T: ?Sized>(operand: &T) -> Place<'_, T> {
    Place(Borrowed(operand))
}

impl<T: Scalar> Place<'_, T> {
    #[inline]
    pub fn hold(&self) -> Copied<T> {
        Copied(*self.0.0)
    }
}

impl<'a, T: ?Sized> Borrowed<'a, T> {
    #[inline]
    pub fn hold(&self) -> &'a T {
        self.0
    }
}

impl<'a, T: ?Sized> Deref for Place<'a, T> {
    type Target = Borrowed<'a, T>;

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T> Deref for Copied<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.0
    }
}
