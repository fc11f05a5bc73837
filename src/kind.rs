//! The sorts of checks.

/// What sort of check has failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// [`tag_assert!`](crate::tag_assert) or another macro.
    Assertion,
    /// [`requires`](crate::requires)
    Precondition,
    /// [`ensures`](crate::ensures)
    Postcondition,
    /// [`invariant`](crate::invariant), before a method.
    InvariantOnEntry,
    /// [`invariant`](crate::invariant), after a method or on its result.
    InvariantOnExit,
    /// [`tag_fail!`](crate::tag_fail)
    Unreachable,
}
