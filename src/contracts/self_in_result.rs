//! Finds the value that an invariant applies to inside a method's result, using only their types.
//!
//! This uses autoref specialisation. Method lookup picks [`Finds`] if the result's type [`Holds`]
//! the value. Otherwise it borrows the [`Lookup`] and picks [`FindsNothing`].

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

/// `__found!(TYPE, RESULT, before)` is [`SomeMethod`] if `__find!` could succeed, and `before`
/// otherwise.
#[doc(hidden)]
#[macro_export]
macro_rules! __found {
    ($ty:ty, $result:ty, $before:expr) => {{
        use $crate::__private::{self, Finds as _, FindsNothing as _};
        __private::Lookup::<$ty, $result, __private::OkSide>::TYPES
            .__or(__private::Lookup::<$ty, $result, __private::ErrSide>::TYPES.__or($before))
    }};
}

/// The side of a search that follows each `Ok`. The two sides are searched separately, because both
/// may contain the type.
pub struct OkSide;
/// The side of a search that follows the first `Err`.
pub struct ErrSide;

/// The route to a value that is the result itself. Routes keep the impls of [`Holds`] from
/// overlapping.
pub struct Here;
/// The route to a value inside an `Option`, a `Result` or a `&mut`.
pub struct In<Route>(Route);
/// The route to a value behind a smart pointer.
pub struct Behind<Route>(Route);

/// A type that may have a `T` in it.
pub trait Holds<T: ?Sized, Side, Route> {
    /// Returns the `T`, if this value contains one.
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

    /// Creates the lookup for the type of the given result.
    #[must_use]
    pub fn of(_: &U) -> Self {
        Self::TYPES
    }
}

/// A lookup that can succeed.
pub trait Finds<T: ?Sized, U, Route>: Sized {
    /// Returns the value in `result`.
    fn __find(self, result: &U) -> Option<&T>;

    /// Records that the invariant applies to some method.
    fn __or<B>(self, _before: B) -> SomeMethod {
        SomeMethod
    }
}

impl<T: ?Sized, U: Holds<T, Side, Route>, Side, Route> Finds<T, U, Route> for Lookup<T, U, Side> {
    fn __find(self, result: &U) -> Option<&T> {
        result.held()
    }
}

/// The fallback for a lookup that cannot succeed.
pub trait FindsNothing<T: ?Sized, U> {
    /// Returns `None`.
    fn __find<'a>(&self, _result: &'a U) -> Option<&'a T> {
        None
    }

    /// Returns what was known from the earlier methods.
    fn __or<B>(&self, before: B) -> B {
        before
    }
}

impl<T: ?Sized, U, Side> FindsNothing<T, U> for Lookup<T, U, Side> {}

/// An invariant that applies to some method.
pub struct SomeMethod;

/// An invariant that applies to no method.
pub struct NoMethod;

impl SomeMethod {
    /// Does nothing.
    pub const fn report(self) {}
}

impl NoMethod {
    /// Triggers a warning.
    #[deprecated = "this invariant applies to no method, because no non-private method takes \
                    `&mut self` or returns the type; put `#[invariant(check)]` on the methods \
                    that can break it"]
    pub const fn report(self) {}
}
