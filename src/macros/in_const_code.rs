//! Advice for a check in const code. A macro cannot know that it is in const code, so the advice
//! has to appear in rustc's own messages.

/// Does nothing, and is not `const`. rustc quotes the next line.
pub fn write_tag_const_assert() {} // In const code, write `tagassert::tag_const_assert!(_, ...)`, with any tags; or `core::debug_assert!`.

/// Triggers a warning for a check that can never be woken. Only a constant may know whether it is
/// asleep.
pub struct Check<const IS_ASLEEP: bool>;

impl Check<false> {
    /// Triggers no warning.
    pub const TAGASSERT_WARNING: () = ();
}

impl Check<true> {
    /// Triggers the warning.
    ///
    /// `cargo tagassert try` reports the check as skipped instead.
    #[cfg_attr(
        not(feature = "_try"),
        deprecated = "this check is in const code, which cannot be woken, so it never runs; build its tag without `@asleep`"
    )]
    pub const TAGASSERT_WARNING: () = ();
}
