//! The contract attributes, and the run-time helpers that their expansions use.

pub(crate) mod body;
pub(crate) mod loan;
pub(crate) mod self_in_result;

/// Checks a precondition each time a function is called.
///
/// Write `#[requires(TAGS, condition)]`, optionally followed by a format message. The condition is
/// checked while `TAGS` is enabled. While it is disabled, the function is compiled as you wrote it.
///
/// A function can have several contracts. They run in the order in which they are written, and
/// rustdoc shows them. In a `const fn` they behave like
/// [`tag_const_assert!`](crate::tag_const_assert).
///
/// ```
/// #[tagassert::requires(bounds, slot > 0, "the root has no parent")]
/// fn parent(slot: usize) -> usize {
///     (slot - 1) / 2
/// }
/// ```
pub use tagassert_macros::requires;

/// Checks a postcondition each time a function returns.
///
/// Write `#[ensures(TAGS, condition)]`. While `TAGS` is enabled, the condition is checked on every
/// normal exit: the tail expression, `return`, `?`, and a `return` inside a macro. See [`requires`]
/// for what all contracts have in common.
///
/// To check the result, write `|name| condition`. The name, or any other pattern, is bound to a
/// shared reference to the result. `old(expression)` is the value that the expression had when the
/// function's body started.
///
/// ```
/// #[tagassert::ensures(bounds, |top| top.is_none() || items.len() == old(items.len()) - 1)]
/// fn pop(items: &mut Vec<u32>) -> Option<u32> {
///     let top = items.pop()?;
///     Some(top)
/// }
/// ```
pub use tagassert_macros::ensures;

/// Checks a condition on `self` around the methods of an `impl` block.
///
/// Write `#[invariant(TAGS, condition)]` on the `impl`. While `TAGS` is enabled, the condition is
/// checked:
///
/// - on entry to and exit from each `&mut self` method that is not private. If the method's result
///   borrows `self`, it is checked only on entry.
/// - on each value of the type that a function which is not private returns, including inside an
///   `Option`, a `Result` or a `Box`.
///
/// Put `#[invariant(skip)]` on a method to leave it unchecked. Put `#[invariant(check)]` on it to
/// check it even if it is private or takes `&self`. See [`requires`] for what all contracts have in
/// common.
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
