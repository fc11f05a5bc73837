//! Lends a function's arguments to the future that it returns, if that leaves the future `Send`.
//!
//! A postcondition's message may name `self` although the `async` block does not. Capturing `self`
//! would stop the future from being `Send` unless `Self` is `Sync`, which a macro cannot know. So
//! the expansion asks the compiler:
//!
//! ```text
//! let loan = Offer::new((&*self,)).lend();
//! ```
//!
//! If the references are `Sync`, this calls [`Offer::lend`], and `loan` yields them once. Otherwise
//! method lookup goes on through `Deref` to [`Refusal::lend`], and `loan` is an empty iterator,
//! which any future can hold. `tests/returned_futures.rs` tests both.

use core::iter::{self, Empty, Once};
use core::marker::PhantomData;
use core::ops::Deref;

/// A tuple of shared references that a future may be able to hold.
pub struct Offer<T>(T, Refusal<T>);

/// What an [`Offer`] falls back to.
pub struct Refusal<T>(PhantomData<T>);

impl<T> Offer<T> {
    /// Offers `references`.
    pub fn new(references: T) -> Self {
        Self(references, Refusal(PhantomData))
    }
}

impl<T: Copy + Sync> Offer<T> {
    /// Lends the references.
    pub fn lend(&self) -> Once<T> {
        iter::once(self.0)
    }
}

impl<T> Deref for Offer<T> {
    type Target = Refusal<T>;

    fn deref(&self) -> &Refusal<T> {
        &self.1
    }
}

impl<T> Refusal<T> {
    /// Lends nothing.
    #[expect(clippy::unused_self, reason = "method lookup has to find it")]
    pub fn lend(&self) -> Empty<T> {
        iter::empty()
    }
}
