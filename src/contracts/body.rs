//! Helpers with which an expansion runs a function's body, so that every exit reaches the
//! postconditions. `contract/strategy.rs` in the macros shows how they are used.

use core::convert::Infallible;
use core::marker::PhantomData;
use core::mem::ManuallyDrop;
use core::ops::ControlFlow;
use core::ptr;
use core::task::Poll;

/// Represents a function's return type, which cannot always be named because it may be `impl
/// Trait`. A `return` of [`value`](Self::value) that never runs tells the compiler which type it
/// is.
pub struct Output<R>(PhantomData<fn(R) -> R>);

impl<R> Clone for Output<R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R> Copy for Output<R> {}

impl<R> Output<R> {
    /// The only value.
    pub const TYPE: Self = Self(PhantomData);

    /// Pretends to return a value of the type, for code that is only type-checked.
    #[must_use]
    pub const fn value(self) -> R {
        unreachable!()
    }

    /// Coerces `result` to the type, as a function's tail expression would be.
    #[inline]
    pub const fn of(self, result: R) -> R {
        result
    }

    /// Calls `body`. Unlike a direct call, this lets the closure return a borrow of what it has
    /// captured.
    #[inline]
    pub fn run(self, body: impl FnOnce() -> R) -> R {
        body()
    }
}

/// Holds the result of a `const fn` without a destructor. Once a generic value has been borrowed,
/// rustc can no longer prove that const code does not drop it.
pub struct Held<R>(ManuallyDrop<R>);

impl<R> Held<R> {
    /// Holds `result`. A failed check then leaks it.
    #[inline]
    pub const fn new(result: R) -> Self {
        Self(ManuallyDrop::new(result))
    }

    /// Lends the result.
    #[inline]
    #[expect(unsafe_code, reason = "`Deref` is not const")]
    pub const fn get(&self) -> &R {
        // SAFETY: `ManuallyDrop<R>` has the layout of `R`, and this one is never emptied.
        unsafe { &*ptr::from_ref(&self.0).cast() }
    }

    /// Gives the result back.
    #[inline]
    pub const fn release(self) -> R {
        ManuallyDrop::into_inner(self.0)
    }
}

/// The first half of the `?` operator, whose own trait is unstable. The expansion applies a real
/// `?` to the residual for the second half.
#[diagnostic::on_unimplemented(message = "the `?` operator cannot be applied to type `{Self}`")]
pub trait Branch {
    /// The value with which the function continues.
    type Value;
    /// The value with which it returns early.
    type Residual;

    /// # Errors
    ///
    /// Returns the residual if `?` would return early.
    fn branch(self) -> Result<Self::Value, Self::Residual>;
}

macro_rules! branch {
    ($(<$($parameter:ident),*> $ty:ty => $value:ty, $residual:ty, |$this:ident| $split:expr;)*) => {$(
        impl<$($parameter),*> Branch for $ty {
            type Value = $value;
            type Residual = $residual;

            #[inline]
            fn branch(self) -> Result<$value, $residual> {
                let $this = self;
                $split
            }
        }
    )*};
}

branch! {
    <T> Option<T> => T, Option<Infallible>, |option| option.ok_or(None);
    <T, E> Result<T, E> => T, Result<Infallible, E>, |result| result.map_err(Err);
    <B, C> ControlFlow<B, C> => C, ControlFlow<B, Infallible>, |flow| match flow {
        ControlFlow::Continue(value) => Ok(value),
        ControlFlow::Break(value) => Err(ControlFlow::Break(value)),
    };
    <T, E> Poll<Result<T, E>> => Poll<T>, Result<Infallible, E>, |poll| match poll {
        Poll::Ready(result) => result.map(Poll::Ready).map_err(Err),
        Poll::Pending => Ok(Poll::Pending),
    };
    <T, E> Poll<Option<Result<T, E>>> => Poll<Option<T>>, Result<Infallible, E>, |poll| match poll {
        Poll::Ready(item) => item.transpose().map(Poll::Ready).map_err(Err),
        Poll::Pending => Ok(Poll::Pending),
    };
}
