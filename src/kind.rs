//! [`Kind`], which tells a handler what kind of check failed.

/// The kind of check that failed, as returned by [`Failure::kind`](crate::Failure::kind).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// An assertion, such as [`tag_assert!`](crate::tag_assert).
    Assertion,
    /// A precondition, written with [`requires`](crate::requires).
    Precondition,
    /// A postcondition, written with [`ensures`](crate::ensures).
    Postcondition,
    /// An [`invariant`](crate::invariant), checked before a method.
    InvariantOnEntry,
    /// An [`invariant`](crate::invariant), checked after a method or on its result.
    InvariantOnExit,
    /// A [`tag_fail!`](crate::tag_fail) that was reached.
    Unreachable,
}
