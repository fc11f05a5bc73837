//! The attributes for contracts.

pub(crate) mod body;
pub(crate) mod self_in_result;

/// `#[requires(TAGS, condition)]` checks a condition on entry to a function while `TAGS` is on,
/// with an optional format message.
///
/// While it is off, the function is the one that was written. Contracts may be repeated, run in the
/// order written, and are shown by rustdoc. In a `const fn` they behave as
/// [`tag_const_assert!`](crate::tag_const_assert) does.
///
/// ```
/// #[tagassert::requires(bounds, slot > 0, "the root has no parent")]
/// fn parent(slot: usize) -> usize {
///     (slot - 1) / 2
/// }
/// ```
pub use tagassert_macros::requires;

/// `#[ensures(TAGS, condition)]` checks a condition on every normal exit from a function while
/// `TAGS` is on: the tail, `return`, `?`, and a return inside a macro. See [`requires`].
///
/// After a head, `|name| condition`, the name or pattern stands for a shared reference to the
/// result. `old(expression)` is the value that the expression had on entry.
///
/// ```
/// #[tagassert::ensures(bounds, |top| top.is_none() || items.len() == old(items.len()) - 1)]
/// fn pop(items: &mut Vec<u32>) -> Option<u32> {
///     let top = items.pop()?;
///     Some(top)
/// }
/// ```
pub use tagassert_macros::ensures;

/// `#[invariant(TAGS, condition)]` on an `impl` checks a condition on `self` while `TAGS` is on.
/// See [`requires`].
///
/// It is checked on entry to and exit from each `&mut self` method that is not private, and on the
/// value that each such function returns, also in an `Option`, a `Result` or a `Box`. Where the result
/// borrows `self`, only entry is checked. On a method, `#[invariant(skip)]` leaves it out, and
/// `#[invariant(check)]` puts it in even if it is private or takes `&self`.
///
/// ```
/// struct Sorted(Vec<u32>);
///
/// #[tagassert::invariant(heap, self.0.is_sorted())]
/// impl Sorted {
///     pub fn insert(&mut self, item: u32) {
///         let slot = self.0.partition_point(|&other| other < item);
///         self.0.insert(slot, item);
///     }
/// }
/// ```
pub use tagassert_macros::invariant;
