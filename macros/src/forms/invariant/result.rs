//! Guesses from the text of a return type whether it contains the `impl`'s type.
//!
//! The real types decide what is checked. The guess leaves out the methods that cannot qualify, and
//! determines the documentation and the warnings.

use syn::{GenericArgument, PathSegment, Type};

use crate::syntax::function::Function;
use crate::syntax::types;

const CONTAINERS: [&str; 5] = ["Arc", "Box", "Option", "Rc", "Result"];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ReturnsSelf {
    No,
    /// The return type may be an alias.
    Maybe,
    Yes,
    /// The return type has the name of the `impl`'s type, with other parameters.
    OtherParameters,
}

impl ReturnsSelf {
    pub(super) fn of(output: &Type, function: &Function, owner: &Type) -> Self {
        match Self::within(output, function, owner) {
            // Const code cannot call the traits that search a result.
            _ if function.is_const() && is_spelt_as(output, owner) => Self::Yes,
            _ if function.is_const() => Self::No,
            Self::Maybe if types::is_opaque(output) => Self::No,
            returns_self => returns_self,
        }
    }

    fn within(ty: &Type, function: &Function, owner: &Type) -> Self {
        let within = |ty| Self::within(ty, function, owner);
        let mut own_parameters = function.signature.generics.type_params();
        let last = types::last_segment(ty);
        let own = types::last_segment(owner);
        match (types::bare(ty), last, own) {
            _ if is_spelt_as(ty, owner) => Self::Yes,
            (Type::Reference(reference), ..) if reference.mutability.is_some() => {
                within(&reference.elem)
            }
            (Type::Macro(_), ..) => Self::Maybe,
            (_, None, _) => Self::No,
            (Type::Path(ty), ..) if own_parameters.any(|own| ty.path.is_ident(&own.ident)) => {
                Self::No
            }
            (_, Some(last), _) if CONTAINERS.iter().any(|name| last.ident == name) => {
                // With fewer arguments than `Result` has, this is an alias.
                let is_alias = last.ident == "Result" && types::arguments(last).count() < 2;
                let inner = types::arguments(last).map(within);
                inner
                    .chain(is_alias.then_some(Self::Maybe))
                    .max()
                    .unwrap_or(Self::Maybe)
            }
            (Type::Path(ty), Some(last), Some(own))
                if last.ident == own.ident && has_same_depth(ty, owner) =>
            {
                if parameters(last) == parameters(own) {
                    Self::Yes
                } else {
                    Self::OtherParameters
                }
            }
            _ if types::is_primitive(ty) => Self::No,
            _ => Self::Maybe,
        }
    }
}

fn is_spelt_as(ty: &Type, owner: &Type) -> bool {
    ["Self", &types::text(owner)].contains(&&*types::text(ty))
}

/// Whether `path` has as many segments as `owner`. This keeps `io::Error` apart from `Error`.
fn has_same_depth(path: &syn::TypePath, owner: &Type) -> bool {
    matches!(types::bare(owner), Type::Path(owner) if owner.path.segments.len() == path.path.segments.len())
}

/// Returns the generic arguments other than lifetimes, as text.
fn parameters(segment: &PathSegment) -> Vec<String> {
    types::generic_arguments(segment)
        .filter(|argument| !matches!(argument, GenericArgument::Lifetime(_)))
        .map(types::text)
        .collect()
}
