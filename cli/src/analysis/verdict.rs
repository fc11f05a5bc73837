//! Decides whether `ASSERT_TAGS` can control a check in a build without debug assertions. `try` and
//! `migrate` both act on this verdict.

use proc_macro2::TokenTree;

use super::debug_state::DebugState;
use crate::source::cause::Cause;
use crate::source::walk::Context;

pub(crate) enum Verdict {
    Controllable,
    /// The enclosing code certainly runs only with debug assertions.
    Guarded(Cause),
    /// The check reads state that only debug builds maintain, so it could fail on correct code.
    ReadsDebugState(Cause),
}

impl Verdict {
    /// Judges the check whose arguments or statements are `code`. `debug_state` is `None` if the
    /// user allows checks to read such state.
    pub(crate) fn of(
        code: &[TokenTree],
        context: &Context,
        debug_state: Option<&DebugState>,
    ) -> Self {
        if let Some(guard) = &context.guard
            && context.is_debug_only
        {
            return Self::Guarded(Cause::under(guard.clone()));
        }
        match debug_state.and_then(|state| state.cause(code, context)) {
            Some(cause) => Self::ReadsDebugState(cause),
            None => Self::Controllable,
        }
    }

    /// Returns the reason why the check cannot be controlled.
    pub(crate) fn into_cause(self) -> Option<Cause> {
        match self {
            Self::Controllable => None,
            Self::Guarded(cause) | Self::ReadsDebugState(cause) => Some(cause),
        }
    }
}
