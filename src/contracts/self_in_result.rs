//! Finding the value that an invariant is about in a method's result, by their types.
//!
//! A method call takes [`Finds`] if the result's type [`Holds`] the value. Else it borrows the
//! [`Lookup`] and takes [`FindsNothing`].

use core::fmt::Pointer;
use core::marker::PhantomData;
use core::ops::Deref;

/// `__find!(TYPE, &result)` is the `Option<&TYPE>` in the result.
#[doc(hidden)]
#[macro_export]
macro_rules! __find {
    ($ty:ty, $result:expr) => {{
        use $crate::__private::{self, Finds as _, FindsNothing as _};
        __private::Lookup::<$ty, _, __private::OkSide>::of($result)
            .__find($result)
            .or(__private::Lookup::<$ty, _, __private::ErrSide>::of($result).__find($result))
    }};
}

/// `__found!(TYPE, RESULT, before)` is [`SomeMethod`] if `__find!` could succeed, and else `before`.
#[doc(hidden)]
#[macro_export]
macro_rules! __found {
    ($ty:ty, $result:ty, $before:expr) => {{
        use $crate::__private::{self, Finds as _, FindsNothing as _};
        __private::Lookup::<$ty, $result, __private::OkSide>::TYPES
            .__or(__private::Lookup::<$ty, $result, __private::ErrSide>::TYPES.__or($before))
    }};
}

/// A side: follow each `Ok`. The sides are searched apart, since both may have the value.
pub struct OkSide;
/// A side: follow the first `Err`.
pub struct ErrSide;

/// A route: the value is this. Routes keep the impls of [`Holds`] apart.
pub struct Here;
/// A route: it is in an `Option`, a `Result` or a `&mut`.
pub struct In<Route>(Route);
/// A route: it is behind a smart pointer.
pub struct Behind<Route>(Route);

/// A type that may have a `T` in it.
pub trait Holds<T: ?Sized, Side, Route> {
    /// The `T`, if this value has one.
    fn held(&self) -> Option<&T>;
}

impl<T: ?Sized> Holds<T, OkSide, Here> for T {
    fn held(&self) -> Option<&T> {
        Some(self)
    }
}

impl<T: ?Sized, S, R, U: Holds<T, S, R> + ?Sized> Holds<T, S, In<R>> for &mut U {
    fn held(&self) -> Option<&T> {
        U::held(self)
    }
}

impl<T: ?Sized, S, R, U: Holds<T, S, R>> Holds<T, S, In<R>> for Option<U> {
    fn held(&self) -> Option<&T> {
        U::held(self.as_ref()?)
    }
}

impl<T: ?Sized, R, U: Holds<T, OkSide, R>, E> Holds<T, OkSide, In<R>> for Result<U, E> {
    fn held(&self) -> Option<&T> {
        U::held(self.as_ref().ok()?)
    }
}

impl<T: ?Sized, R, U, E: Holds<T, OkSide, R>> Holds<T, ErrSide, In<R>> for Result<U, E> {
    fn held(&self) -> Option<&T> {
        E::held(self.as_ref().err()?)
    }
}

/// These bounds describe `Box`, `Rc` and `Arc`, which we cannot name without `alloc`.
#[expect(drop_bounds, reason = "it leaves out `&T`")]
impl<T: ?Sized, S, R, P> Holds<T, S, Behind<R>> for P
where
    P: Deref<Target: Holds<T, S, R>> + Pointer + Drop,
{
    fn held(&self) -> Option<&T> {
        P::Target::held(self)
    }
}

/// The lookup of a `T` on one side of a `U`.
pub struct Lookup<T: ?Sized, U, Side>(PhantomData<fn(&T, U, Side)>);

impl<T: ?Sized, U, Side> Lookup<T, U, Side> {
    /// The only value.
    pub const TYPES: Self = Self(PhantomData);

    /// For the type of this result.
    #[must_use]
    pub fn of(_: &U) -> Self {
        Self::TYPES
    }
}

/// A lookup that can succeed.
pub trait Finds<T: ?Sized, U, Route>: Sized {
    /// The value in `result`.
    fn __find(self, result: &U) -> Option<&T>;

    /// What is known of an invariant with this method.
    fn __or<B>(self, _before: B) -> SomeMethod {
        SomeMethod
    }
}

impl<T: ?Sized, U: Holds<T, Side, Route>, Side, Route> Finds<T, U, Route> for Lookup<T, U, Side> {
    fn __find(self, result: &U) -> Option<&T> {
        result.held()
    }
}

/// Any other lookup.
pub trait FindsNothing<T: ?Sized, U> {
    /// Nothing.
    fn __find<'a>(&self, _result: &'a U) -> Option<&'a T> {
        None
    }

    /// What was known before.
    fn __or<B>(&self, before: B) -> B {
        before
    }
}

impl<T: ?Sized, U, Side> FindsNothing<T, U> for Lookup<T, U, Side> {}

/// An invariant that applies to some method.
pub struct SomeMethod;

/// One that applies to none.
pub struct NoMethod;

impl SomeMethod {
    /// Says nothing.
    pub const fn report(self) {}
}

impl NoMethod {
    /// Draws a warning.
    #[deprecated = "this invariant applies to no method: none that is not private takes `&mut self` \
                    or returns the type. Put `#[invariant(check)]` on those that can break it"]
    pub const fn report(self) {}
}
