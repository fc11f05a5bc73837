//! The variables of our expansions.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, TokenStreamExt};

/// Hygiene keeps these apart from the user's variables, but not from constants, statics and unit
/// structs, which a pattern of the same name would refer to. Hence the prefix.
#[derive(Clone, Copy)]
pub(crate) enum Local {
    /// The check whose condition is being evaluated.
    Pending,
    Left,
    Right,
    Verdict,
}

impl ToTokens for Local {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let name = match self {
            Self::Pending => "__tagassert_check",
            Self::Left => "__tagassert_left",
            Self::Right => "__tagassert_right",
            Self::Verdict => "__tagassert_verdict",
        };
        tokens.append(Ident::new(name, Span::mixed_site()));
    }
}
