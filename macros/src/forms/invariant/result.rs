//! What the spelling of a return type says of whether it holds the `impl`'s type.
//!
//! The types decide what is checked. The spelling spares the methods that cannot qualify, and gives the
//! documentation and the warnings.

use syn::{GenericArgument, PathSegment, Type};

use crate::syntax::function::Function;
use crate::syntax::types;

const CONTAINERS: [&str; 5] = ["Arc", "Box", "Option", "Rc", "Result"];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Holding {
    Never,
    /// The return type may be an alias.
    Perhaps,
    Surely,
    /// The return type has the name of the `impl`'s type, with other parameters.
    Relative,
}

impl Holding {
    pub(super) fn of(output: &Type, function: &Function, owner: &Type) -> Self {
        match Self::within(output, function, owner) {
            // Const code cannot call the traits that search a result.
            _ if function.is_const() && is_spelt_as(output, owner) => Self::Surely,
            _ if function.is_const() => Self::Never,
            Self::Perhaps if types::is_opaque(output) => Self::Never,
            holding => holding,
        }
    }

    fn within(ty: &Type, function: &Function, owner: &Type) -> Self {
        let within = |ty| Self::within(ty, function, owner);
        let mut own_parameters = function.signature.generics.type_params();
        let (last, own) = (types::last_segment(ty), types::last_segment(owner));
        match (types::bare(ty), last, own) {
            _ if is_spelt_as(ty, owner) => Self::Surely,
            (Type::Reference(it), ..) if it.mutability.is_some() => within(&it.elem),
            (Type::Macro(_), ..) => Self::Perhaps,
            (_, None, _) => Self::Never,
            (Type::Path(it), ..) if own_parameters.any(|own| it.path.is_ident(&own.ident)) => {
                Self::Never
            }
            (_, Some(last), _) if CONTAINERS.iter().any(|it| last.ident == it) => {
                // With fewer arguments than `Result` has, this is an alias.
                let is_alias = last.ident == "Result" && types::arguments(last).count() < 2;
                let inner = types::arguments(last).map(within);
                (inner.chain(is_alias.then_some(Self::Perhaps)).max()).unwrap_or(Self::Perhaps)
            }
            (Type::Path(it), Some(last), Some(own))
                if last.ident == own.ident && is_near(it, owner) =>
            {
                if parameters(last) == parameters(own) {
                    Self::Surely
                } else {
                    Self::Relative
                }
            }
            _ if types::is_primitive(ty) => Self::Never,
            _ => Self::Perhaps,
        }
    }
}

fn is_spelt_as(ty: &Type, owner: &Type) -> bool {
    ["Self", &types::text(owner)].contains(&&*types::text(ty))
}

/// Whether `path` has as many segments as `owner`. `io::Error` is no relative of `Error`.
fn is_near(path: &syn::TypePath, owner: &Type) -> bool {
    matches!(types::bare(owner), Type::Path(it) if it.path.segments.len() == path.path.segments.len())
}

/// The generic arguments that are no lifetimes, as text.
fn parameters(segment: &PathSegment) -> Vec<String> {
    (types::generic_arguments(segment))
        .filter(|it| !matches!(it, GenericArgument::Lifetime(_)))
        .map(types::text)
        .collect()
}
