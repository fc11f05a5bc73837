//! The names of the local variables and labels in generated code.

use proc_macro2::{Ident, Span, TokenStream};

use quote::{ToTokens, quote_spanned};

/// A generated variable. Hygiene separates it from the user's variables, but a pattern would still
/// match a constant, static or unit struct of the same name. That is why the names have a prefix.
#[derive(Clone, Copy)]
pub(crate) enum Local {
    /// The check whose condition is being evaluated.
    Pending,
    Left,
    Right,
    /// Whether the condition was true.
    Verdict,
    /// A run of a check that `cover` is counting.
    Visit,
    /// Whether a check that is asleep or sampled runs this time.
    Admission,
    /// Marks the thread as inside a sampled block.
    Inside,
    /// Represents a function's return type.
    Output,
    /// The value of a function's body.
    Result,
    /// A temporary value in a rewritten expression.
    Value,
    /// Marks the thread as evaluating an invariant.
    Running,
    /// The guard against a hidden `return`.
    DropGuard,
    /// Whether a postcondition will be checked, and its `old` values.
    Saved(usize),
    /// The arguments that a postcondition's message borrows inside a future.
    Loan(usize),
    /// The value of one `old(...)`.
    Old(usize),
    /// A copy of an operand that is a scalar.
    Slot(usize),
}

/// The label of a function's body. It has the body's span, because a labelled block takes its
/// edition from the label.
#[derive(Clone, Copy)]
pub(crate) struct BodyLabel(pub(crate) Span);

impl ToTokens for BodyLabel {
    fn to_tokens(&self, out: &mut TokenStream) {
        quote_spanned!(self.0=> '__tagassert_body).to_tokens(out);
    }
}

impl ToTokens for Local {
    fn to_tokens(&self, out: &mut TokenStream) {
        self.ident().to_tokens(out);
    }
}

impl Local {
    pub(crate) fn ident(self) -> Ident {
        let name = match self {
            Self::Pending => "__tagassert_check",
            Self::Left => "__tagassert_left",
            Self::Right => "__tagassert_right",
            Self::Verdict => "__tagassert_verdict",
            Self::Visit => "__tagassert_visit",
            Self::Admission => "__tagassert_admission",
            Self::Inside => "__tagassert_inside",
            Self::Output => "__tagassert_output",
            Self::Result => "__tagassert_result",
            Self::Value => "__tagassert_value",
            Self::Running => "__tagassert_running",
            Self::DropGuard => "__tagassert_drop_guard",
            Self::Saved(n) => &format!("__tagassert_saved_{n}"),
            Self::Loan(n) => &format!("__tagassert_loan_{n}"),
            Self::Slot(n) => &format!("__tagassert_slot_{n}"),
            Self::Old(n) => &format!("__tagassert_old_{n}"),
        };
        Ident::new(name, Span::mixed_site())
    }
}
