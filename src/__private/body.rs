//! Running a function's body so that every exit from it comes back to the postconditions.

use core::marker::PhantomData;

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
    /// A type that is yet to be inferred.
    pub const INFERRED: Self = Self(PhantomData);

    /// For code that is only type-checked.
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

/// Where a body cannot be a closure, its `return`s are rewritten. One that a macro hides draws an
/// error from rustc that names this type.
#[expect(non_camel_case_types, reason = "the name is the message")]
pub struct a_contract_here_cannot_see_a_return_in_a_macro_so_write_it_out;

/// In a `const fn`, the error is that this would run.
impl Drop for a_contract_here_cannot_see_a_return_in_a_macro_so_write_it_out {
    fn drop(&mut self) {}
}
