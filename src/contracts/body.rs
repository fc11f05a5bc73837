//! Running a function's body so that every exit from it comes back to the postconditions.

use core::convert::Infallible;
use core::marker::PhantomData;
use core::mem::ManuallyDrop;
use core::ops::ControlFlow;
use core::ptr;
use core::task::Poll;

/// Stands for a function's return type, which cannot always be written: it may be `impl Trait`.
/// A `return` of [`value`](Self::value) that never runs tells the compiler which type that is.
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

    /// A value of the type, for code that is only type-checked.
    #[must_use]
    pub const fn value(self) -> R {
        unreachable!()
    }

    /// Gives `result` the type, as the function's tail would.
    #[inline]
    pub const fn of(self, result: R) -> R {
        result
    }

    /// Unlike a direct call, this lets the body return a borrow of what it has captured.
    #[inline]
    pub fn run(self, body: impl FnOnce() -> R) -> R {
        body()
    }
}

/// The result of a `const fn`. Once a generic value has been borrowed, rustc no longer believes that
/// const code will not drop it.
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

/// The first half of `?`, whose own trait is unstable. `?` on the residual is the second.
#[diagnostic::on_unimplemented(message = "the `?` operator cannot be applied to type `{Self}`")]
pub trait Branch {
    /// What the code goes on with.
    type Value;
    /// What it leaves with.
    type Residual;

    /// # Errors
    ///
    /// `?` would leave.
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
    <T> Option<T> => T, Option<Infallible>, |it| it.ok_or(None);
    <T, E> Result<T, E> => T, Result<Infallible, E>, |it| it.map_err(Err);
    <B, C> ControlFlow<B, C> => C, ControlFlow<B, Infallible>, |it| match it {
        ControlFlow::Continue(value) => Ok(value),
        ControlFlow::Break(value) => Err(ControlFlow::Break(value)),
    };
    <T, E> Poll<Result<T, E>> => Poll<T>, Result<Infallible, E>, |it| match it {
        Poll::Ready(result) => result.map(Poll::Ready).map_err(Err),
        Poll::Pending => Ok(Poll::Pending),
    };
    <T, E> Poll<Option<Result<T, E>>> => Poll<Option<T>>, Result<Infallible, E>, |it| match it {
        Poll::Ready(item) => item.transpose().map(Poll::Ready).map_err(Err),
        Poll::Pending => Ok(Poll::Pending),
    };
}
