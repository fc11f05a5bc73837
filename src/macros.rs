//! The public macros that take tags.

mod arguments;
pub mod in_const_code;

/// Checks that a condition is true, if the given tags are enabled.
///
/// Write `tag_assert!(TAGS, condition)`, optionally followed by a format message, which is
/// evaluated only on failure. `TAGS` is a tag, `_` for the current module, or a
/// [combination](crate#tag-expressions).
///
/// A disabled check is compiled out, so its condition is not evaluated. It is not type-checked
/// either, unless `assertions.toml` sets `typecheck = true`.
///
/// A failed comparison [shows both operands](crate::_manual::failures#operands). They are evaluated
/// as in `assert!`, and do not have to implement `Debug`. To hide them, or to compare a field of a
/// packed struct, put the condition in parentheses.
///
/// # Examples
///
/// ```
/// use tagassert::tag_assert;
///
/// let items = [1, 4, 9];
/// let slot = 2;
/// tag_assert!(bounds, slot < items.len());
/// tag_assert!(heap || shadow, items[0] <= items[slot], "slot {slot} is out of order");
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

/// Checks that two values are equal, if the given tags are enabled.
///
/// Write `tag_assert_eq!(TAGS, left, right)`, optionally followed by a format message. In other
/// respects, it works like [`tag_assert!`].
///
/// # Examples
///
/// ```
/// let items = [1, 4, 9];
/// tagassert::tag_assert_eq!(heap, items.first(), items.iter().min());
/// ```
#[macro_export]
macro_rules! tag_assert_eq {
    ($($arguments:tt)*) => {
        $crate::__site!(tag_assert_eq [] $($arguments)*)
    };
}

/// Checks that two values are not equal, if the given tags are enabled.
///
/// Write `tag_assert_ne!(TAGS, left, right)`, optionally followed by a format message. In other
/// respects, it works like [`tag_assert!`].
///
/// # Examples
///
/// ```
/// let child = 1;
/// let parent = (child - 1) / 2;
/// tagassert::tag_assert_ne!(bounds, parent, child, "a slot is its own parent");
/// ```
#[macro_export]
macro_rules! tag_assert_ne {
    ($($arguments:tt)*) => {
        $crate::__site!(tag_assert_ne [] $($arguments)*)
    };
}

/// Checks that a value matches a pattern, if the given tags are enabled.
///
/// Write `tag_assert_matches!(TAGS, value, pattern)`. The pattern can have an `if` guard, and a
/// format message can follow it. In other respects, it works like [`tag_assert!`].
///
/// A failure shows the value. So prefer the pattern `Ok(_)` to checking `is_ok()`, which hides the
/// error.
///
/// # Examples
///
/// ```
/// let items = [1, 4, 9];
/// tagassert::tag_assert_matches!(heap, items.first(), Some(&top) if top > 0);
/// ```
#[macro_export]
macro_rules! tag_assert_matches {
    ($($arguments:tt)*) => {
        $crate::__site!(tag_assert_matches [] $($arguments)*)
    };
}

/// Checks a condition in a `const fn` or a constant, if the given tags are enabled.
///
/// Write `tag_const_assert!(TAGS, condition)`, optionally followed by a string literal, which is
/// printed without formatting.
///
/// Const code can only panic, so a failure always panics, whatever the mode. It shows no operands
/// and calls no handler. The report of a module check names the crate, where other reports name the
/// package.
///
/// # Examples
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

/// Always evaluates a condition and returns it, and also checks it if the given tags are enabled.
///
/// Write `tag_verify!(TAGS, condition)`, optionally followed by a format message. Use it when you
/// need the condition's result or its side effects, which a disabled [`tag_assert!`] would remove.
///
/// # Examples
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

/// Fails whenever it is reached, if the given tags are enabled.
///
/// Write `tag_fail!(TAGS, "format", ...)` in a branch that should never run, but from which the
/// program can recover. Unlike `unreachable!`, it has the type `()`, because execution continues
/// when the check is disabled or in `warn` mode.
///
/// # Examples
///
/// ```
/// fn parent(slot: usize) -> usize {
///     if slot == 0 {
///         tagassert::tag_fail!(heap, "the root has no parent");
///         return 0;
///     }
///     (slot - 1) / 2
/// }
/// ```
#[macro_export]
macro_rules! tag_fail {
    ($($arguments:tt)*) => {
        $crate::__site!(tag_fail [] $($arguments)*)
    };
}

/// Marks a condition that your tests should make true at least once.
///
/// Write `tag_sometimes!(TAGS, condition)`. It never fails. Instead,
/// [`cargo tagassert cover`](crate::_manual::cover) reports it if the condition was never true. In
/// every other build, it is compiled out.
///
/// # Examples
///
/// ```
/// fn smaller_child(items: &[u32], left: usize) -> Option<&u32> {
///     // The tests should include a node that has only one child.
///     tagassert::tag_sometimes!(heap, left + 1 == items.len());
///     items.iter().skip(left).take(2).min()
/// }
/// ```
#[macro_export]
macro_rules! tag_sometimes {
    ($($arguments:tt)*) => {
        $crate::__site!(tag_sometimes [] $($arguments)*)
    };
}

/// Runs a block or a call, if the given tags are enabled.
///
/// Write `asserting!(TAGS, { ... })` or `asserting!(TAGS, call(arguments))`. Use it for checks that
/// need several statements, and to update state that only checks read. The block or call must have
/// the type `()`. Inside it, `_` means `TAGS`.
///
/// When the tags are disabled, all of it is compiled out, including the arguments of the call.
///
/// # Examples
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

/// Returns whether the given tags are enabled, as a constant `bool`.
///
/// `enabled!(TAGS)` is `true` exactly when a check with the same tags, in the same place, is
/// compiled in. That includes a check that is [asleep or sampled](crate::_manual::production).
///
/// # Examples
///
/// ```
/// // Run fewer rounds when the slow checks are enabled.
/// const ROUNDS: usize = if tagassert::enabled!(heap) { 100 } else { 100_000 };
/// ```
#[macro_export]
macro_rules! enabled {
    ($($arguments:tt)*) => {
        $crate::__site!(enabled [] $($arguments)*)
    };
}
