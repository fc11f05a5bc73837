//! The public macros that take tags.

mod arguments;
pub mod in_const_code;

/// Checks a condition while `TAGS` is on: `tag_assert!(TAGS, condition)`, with an optional format
/// message.
///
/// While it is off, the site is not in the program. The condition is not even type-checked,
/// unless `assertions.toml` sets `typecheck`.
///
/// A failed comparison reports both operands; in an `&&` chain, those of the comparison that
/// failed. They are evaluated once, in order, are not moved, and need not be `Debug`. Parentheses
/// around the condition turn this off, which a field of a packed struct needs; so does
/// `operands = false` in `assertions.toml`.
///
/// ```
/// use tagassert::tag_assert;
///
/// let (items, i) = ([1, 4, 9], 2);
/// tag_assert!(bounds, i < items.len());
/// tag_assert!(heap || shadow, items[0] <= items[i], "slot {i} is out of order");
/// ```
#[macro_export]
macro_rules! tag_assert {
    // The commonest site saves a step.
    ($tag:tt, $($arguments:tt)*) => {
        $crate::__private::gate!($crate tag_assert [$tag] [$($arguments)*])
    };
    ($($arguments:tt)*) => {
        $crate::__site!(tag_assert [] $($arguments)*)
    };
}

/// Checks that two values are equal while `TAGS` is on: `tag_assert_eq!(TAGS, left, right)`, with
/// an optional format message. See [`tag_assert!`].
///
/// ```
/// # let items = [1, 4, 9];
/// tagassert::tag_assert_eq!(heap, items.first(), items.iter().min());
/// ```
#[macro_export]
macro_rules! tag_assert_eq {
    ($($arguments:tt)*) => {
        $crate::__site!(tag_assert_eq [] $($arguments)*)
    };
}

/// Checks that two values differ while `TAGS` is on: `tag_assert_ne!(TAGS, left, right)`, with an
/// optional format message. See [`tag_assert!`].
///
/// ```
/// # let (parent, child) = (0, 1);
/// tagassert::tag_assert_ne!(bounds, parent, child, "a slot is its own parent");
/// ```
#[macro_export]
macro_rules! tag_assert_ne {
    ($($arguments:tt)*) => {
        $crate::__site!(tag_assert_ne [] $($arguments)*)
    };
}

/// Checks that a value matches a pattern while `TAGS` is on:
/// `tag_assert_matches!(TAGS, value, pattern if guard)`, with an optional format message. See
/// [`tag_assert!`].
///
/// ```
/// # let items = [1, 4, 9];
/// tagassert::tag_assert_matches!(heap, items.first(), Some(&top) if top > 0);
/// ```
#[macro_export]
macro_rules! tag_assert_matches {
    ($($arguments:tt)*) => {
        $crate::__site!(tag_assert_matches [] $($arguments)*)
    };
}

/// [`tag_assert!`] for a `const fn` or a const item: `tag_const_assert!(TAGS, condition)`, with an
/// optional literal message.
///
/// Constant evaluation can only panic, so this always does, whatever the tag's mode. It shows no
/// operands and calls no handler.
///
/// ```
/// const fn parent(slot: usize) -> usize {
///     tagassert::tag_const_assert!(bounds, slot > 0, "the root has no parent");
///     (slot - 1) / 2
/// }
/// const _: () = tagassert::tag_const_assert!(heap, parent(2) == 0);
/// ```
#[macro_export]
macro_rules! tag_const_assert {
    ($($arguments:tt)*) => {
        $crate::__site!(tag_const_assert [] $($arguments)*)
    };
}

/// Always evaluates a condition and yields its `bool`, and checks it while `TAGS` is on:
/// `tag_verify!(TAGS, condition)`, with an optional format message.
///
/// It is for conditions with side effects, which [`tag_assert!`] would remove.
///
/// ```
/// let mut seen = std::collections::HashSet::new();
/// tagassert::tag_verify!(shadow, seen.insert(7), "7 was pushed twice");
/// assert!(seen.contains(&7));
/// ```
#[macro_export]
macro_rules! tag_verify {
    ($($arguments:tt)*) => {
        $crate::__site!(tag_verify [] $($arguments)*)
    };
}

/// Fails whenever it is reached while `TAGS` is on: `tag_fail!(TAGS, "format", ...)`. Its type is `()`.
///
/// It is for the arm that should never run, but has a way to go on.
///
/// ```
/// fn parent(slot: usize) -> usize {
///     slot.checked_sub(1).map_or_else(
///         || {
///             tagassert::tag_fail!(heap, "slot {slot} is the root");
///             0
///         },
///         |before| before / 2,
///     )
/// }
/// ```
#[macro_export]
macro_rules! tag_fail {
    ($($arguments:tt)*) => {
        $crate::__site!(tag_fail [] $($arguments)*)
    };
}

/// Says that the tests must reach this place with a true condition at least once:
/// `tag_sometimes!(TAGS, condition)`.
///
/// It never fails. `cargo tagassert cover` reports it if the condition was never true; in any other
/// build it is off.
///
/// ```
/// # let (child, len) = (1, 2);
/// tagassert::tag_sometimes!(heap, child + 1 == len);
/// ```
#[macro_export]
macro_rules! tag_sometimes {
    ($($arguments:tt)*) => {
        $crate::__site!(tag_sometimes [] $($arguments)*)
    };
}

/// Runs a block or a call of type `()` while `TAGS` is on: `asserting!(TAGS, { ... })` or
/// `asserting!(TAGS, call(arguments))`.
///
/// While it is off, all of it is gone, arguments too. Inside, `_` means `TAGS`.
///
/// ```
/// use tagassert::{asserting, tag_assert};
///
/// let items = [1, 4, 9];
/// asserting!(heap, {
///     let smallest = items.iter().min();
///     tag_assert!(_, items.first() == smallest);
/// });
/// asserting!(shadow, println!("{items:?}"));
/// ```
#[macro_export]
macro_rules! asserting {
    ($($arguments:tt)*) => {
        $crate::__site!(asserting [] $($arguments)*)
    };
}

/// Whether `TAGS` is on, as a constant `bool`: `enabled!(TAGS)`.
///
/// It agrees with every check that has the same tags in the same scope.
///
/// ```
/// const ROUNDS: usize = if tagassert::enabled!(heap) { 100 } else { 100_000 };
/// ```
#[macro_export]
macro_rules! enabled {
    ($($arguments:tt)*) => {
        $crate::__site!(enabled [] $($arguments)*)
    };
}
