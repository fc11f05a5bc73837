//! The public attributes.

/// Compiles out the body of a function or method, unless the given tags are enabled.
///
/// Write `#[assertion(TAGS)]` on a function that only checks things. It must return `()`. Inside
/// it, `_` means `TAGS`.
///
/// When the tags are disabled, the function does nothing. You can still call it in any way,
/// including through a function pointer or a trait object. The caller still evaluates the
/// arguments, unless you wrap the call in [`asserting!`](crate::asserting).
///
/// # Examples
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

/// Compiles out an item, unless the given tags are enabled.
///
/// Write `#[only(TAGS)]` above the item's other attributes. Otherwise, a `derive` would still
/// generate code for the removed item. The item is removed even with `typecheck = true`.
///
/// Inside the item, `_` means `TAGS`. The item cannot depend on a module rule, so `TAGS` itself can
/// contain `_` only inside a [`scope`].
///
/// Rust does not allow attribute macros on a field, a parameter, a `let` or `mod name;`. Use
/// `#[cfg(assert_tag = "NAME")]` there.
///
/// # Examples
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

/// Makes `_` mean the given tags inside a function, an `impl`, a trait or an inline module.
///
/// With `#[scope(TAGS)]`, you do not have to repeat the tags in every check. An inner scope
/// replaces the outer one, unless it includes `_`, as in `_ && slow`. `#[scope(0)]` disables the
/// `_` checks inside it.
///
/// A scope finds checks by the macro names in its own source text. It cannot see a macro that you
/// import under another name, or a check in a macro that is defined elsewhere. There, `_` still
/// means the module.
///
/// # Examples
///
/// ```
/// use tagassert::{scope, tag_assert};
///
/// #[scope(heap)]
/// fn check_top(items: &[u32]) {
///     tag_assert!(_, items.first() == items.iter().min()); // heap
///     tag_assert!(_ && shadow, items.is_sorted()); // heap && shadow
/// }
///
/// check_top(&[1, 4, 9]);
/// ```
pub use tagassert_macros::scope;
