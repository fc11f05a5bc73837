//! The variables of our expansions.

use proc_macro2::{Ident, Span, TokenStream};

use quote::{ToTokens, quote_spanned};

/// Hygiene keeps these apart from the user's variables, but not from constants, statics and unit
/// structs, which a pattern of the same name would refer to. Hence the prefix.
#[derive(Clone, Copy)]
pub(crate) enum Local {
    /// The check whose condition is being evaluated.
    Pending,
    Left,
    Right,
    Verdict,
    /// A run of a site that is being counted.
    Visit,
    /// Whether a site that is asleep or sampled runs this time.
    Admission,
    /// Marks the thread as inside a sampled block.
    Inside,
    /// Stands for a function's return type.
    Output,
    /// What a function's body gave.
    Result,
    /// A value on its way through a rewritten expression.
    Value,
    /// Marks the thread as evaluating an invariant.
    Running,
    /// The guard against a hidden `return`.
    Tripwire,
    /// Whether a postcondition will be checked, and its `old` values.
    Saved(usize),
    Old(usize),
    /// A copy of an operand that is a scalar.
    Slot(usize),
}

/// The label of a function's body, with that body's span: a labelled block takes its edition from
/// the label.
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
            Self::Tripwire => "__tagassert_tripwire",
            Self::Saved(n) => &format!("__tagassert_saved_{n}"),
            Self::Slot(n) => &format!("__tagassert_slot_{n}"),
            Self::Old(n) => &format!("__tagassert_old_{n}"),
        };
        Ident::new(name, Span::mixed_site())
    }
}
