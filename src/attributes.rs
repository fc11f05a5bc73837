//! The public attributes.

/// `#[assertion(TAGS)]` removes the body of a function or method while `TAGS` is off.
///
/// The function stays callable by name, as a method, through a pointer or through `dyn Trait`,
/// and does nothing. So it must return `()`. The caller still evaluates the arguments, unless the
/// call is in [`asserting!`](crate::asserting). Inside, `_` means `TAGS`.
///
/// ```
/// use tagassert::{assertion, tag_assert};
///
/// #[assertion(heap)]
/// fn check_order(items: &[u32]) {
///     for child in 1..items.len() {
///         tag_assert!(_, items[(child - 1) / 2] <= items[child]);
///     }
/// }
///
/// check_order(&[1, 4, 9]);
/// ```
pub use tagassert_macros::assertion;

/// `#[only(TAGS)]` removes an item while `TAGS` is off, whatever `typecheck` says.
///
/// Write it above the item's other attributes. Inside, `_` means `TAGS`. The tags cannot depend
/// on a module, so a `_` among them needs an enclosing [`scope`].
///
/// Rust allows no attribute macro on a field, a parameter, a `let` or `mod name;`. Use
/// `#[cfg(assert_tag = "NAME")]` there.
///
/// ```
/// #[tagassert::only(shadow)]
/// fn sorted(items: &[u32]) -> Vec<u32> {
///     let mut copy = items.to_vec();
///     copy.sort();
///     copy
/// }
///
/// tagassert::tag_assert_eq!(shadow, sorted(&[4, 1]), [1, 4]);
/// ```
pub use tagassert_macros::only;

/// `#[scope(TAGS)]` makes `_` mean `TAGS` inside a function, an `impl`, a trait or an inline
/// module.
///
/// An inner scope replaces the outer one, unless it says `_ && more`. `#[scope(0)]` switches `_`
/// off.
///
/// A scope finds sites by their names in its own text. It does not see one that is imported under
/// another name, or written in a macro that is defined elsewhere. There `_` is the module.
///
/// ```
/// use tagassert::{enabled, scope};
///
/// #[scope(heap)]
/// fn outer() {
///     assert_eq!(enabled!(_), enabled!(heap));
///
///     #[scope(_ && shadow)]
///     fn inner() {
///         assert_eq!(enabled!(_), enabled!(heap && shadow));
///     }
///     inner();
/// }
/// outer();
/// ```
pub use tagassert_macros::scope;
