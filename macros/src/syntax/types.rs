//! Answers questions about a type from its syntax alone. A macro cannot see through an alias.

use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{
    GenericArgument, Generics, Lifetime, PathArguments, PathSegment, ReturnType, Type, parse_quote,
};

const PRIMITIVES: [&str; 17] = [
    "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "str", "u8", "u16",
    "u32", "u64", "u128", "usize",
];

/// Removes the parentheses and invisible groups around `ty`.
pub(crate) fn bare(ty: &Type) -> &Type {
    match ty {
        Type::Group(inner) => bare(&inner.elem),
        Type::Paren(inner) => bare(&inner.elem),
        _ => ty,
    }
}

/// Returns the return type, which is `()` if none is written.
pub(crate) fn returned(output: &ReturnType) -> Type {
    match output {
        ReturnType::Type(_, ty) => bare(ty).clone(),
        ReturnType::Default => parse_quote!(()),
    }
}

pub(crate) fn is_unit(ty: &Type) -> bool {
    matches!(bare(ty), Type::Tuple(tuple) if tuple.elems.is_empty())
}

pub(crate) fn is_primitive(ty: &Type) -> bool {
    last_segment(ty).is_some_and(|last| PRIMITIVES.iter().any(|name| last.ident == name))
}

pub(crate) fn is_mutable_reference(ty: &Type) -> bool {
    matches!(bare(ty), Type::Reference(reference) if reference.mutability.is_some())
}

/// Returns `P` if `ty` is `Pin<P>`.
pub(crate) fn pinned(ty: &Type) -> Option<&Type> {
    arguments(last_segment(ty).filter(|last| last.ident == "Pin")?).next()
}

pub(crate) fn last_segment(ty: &Type) -> Option<&PathSegment> {
    match bare(ty) {
        Type::Path(ty) => ty.path.segments.last(),
        _ => None,
    }
}

/// Returns everything in a segment's `<...>`.
pub(crate) fn generic_arguments(segment: &PathSegment) -> impl Iterator<Item = &GenericArgument> {
    let list = match &segment.arguments {
        PathArguments::AngleBracketed(list) => Some(&list.args),
        _ => None,
    };
    list.into_iter().flatten()
}

/// Returns the types in a segment's `<...>`.
pub(crate) fn arguments(segment: &PathSegment) -> impl Iterator<Item = &Type> {
    generic_arguments(segment).filter_map(|argument| match argument {
        GenericArgument::Type(ty) => Some(ty),
        _ => None,
    })
}

/// Calls `visit` for `ty` and each type in it, outermost first.
pub(crate) fn walk(ty: &mut Type, visit: impl FnMut(&mut Type)) {
    struct Walker<F>(F);

    impl<F: FnMut(&mut Type)> VisitMut for Walker<F> {
        fn visit_type_mut(&mut self, ty: &mut Type) {
            self.0(ty);
            visit_mut::visit_type_mut(self, ty);
        }
    }

    Walker(visit).visit_type_mut(ty);
}

/// Whether `test` holds for `ty` or a type in it.
pub(crate) fn any(ty: &Type, test: impl Fn(&Type) -> bool) -> bool {
    let mut found = false;
    walk(&mut ty.clone(), |inner| found |= test(inner));
    found
}

/// Whether `ty` contains `impl Trait` or `_`, so that only the function's body determines it.
pub(crate) fn is_opaque(ty: &Type) -> bool {
    any(ty, |inner| {
        matches!(inner, Type::ImplTrait(_) | Type::Infer(_))
    })
}

/// Replaces each `impl Trait` and `!` in `ty` with `_`, so that an expression can name the type.
pub(crate) fn nameable(ty: &Type) -> Type {
    let mut ty = ty.clone();
    walk(&mut ty, |inner| {
        if let Type::ImplTrait(_) | Type::Never(_) = inner {
            *inner = parse_quote!(_);
        }
    });
    ty
}

/// Replaces the lifetimes that `generics` declare with `'_`.
pub(crate) fn without_lifetimes(ty: &Type, generics: &Generics) -> Type {
    struct Eraser<'a>(&'a Generics);

    impl VisitMut for Eraser<'_> {
        fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
            if self
                .0
                .lifetimes()
                .any(|declared| declared.lifetime == *lifetime)
            {
                *lifetime = parse_quote!('_);
            }
        }
    }

    let mut ty = ty.clone();
    Eraser(generics).visit_type_mut(&mut ty);
    ty
}

/// Returns the lifetimes for which a value of `ty` may borrow, with `_` for an elided one.
/// Lifetimes that are hidden in a path or an `impl Trait` are not found.
pub(crate) fn lifetimes(ty: &Type) -> Vec<String> {
    struct Collector(Vec<String>);

    impl VisitMut for Collector {
        fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
            self.0.push(lifetime.ident.to_string());
        }

        fn visit_type_reference_mut(&mut self, ty: &mut syn::TypeReference) {
            self.0.extend(ty.lifetime.is_none().then(|| "_".to_owned()));
            visit_mut::visit_type_reference_mut(self, ty);
        }

        // A lifetime that is elided in `fn(&T)` or `Fn(&T)` belongs to each call, not to the value.
        fn visit_type_fn_ptr_mut(&mut self, _: &mut syn::TypeFnPtr) {}

        fn visit_parenthesized_generic_arguments_mut(
            &mut self,
            _: &mut syn::ParenthesizedGenericArguments,
        ) {
        }
    }

    let mut collector = Collector(Vec::new());
    collector.visit_type_mut(&mut ty.clone());
    collector.0.retain(|name| name != "static");
    collector.0
}

/// Returns `code` without whitespace or invisible groups, so that two spellings can be compared.
pub(crate) fn text(code: &impl ToTokens) -> String {
    code.to_token_stream()
        .to_string()
        .replace(char::is_whitespace, "")
}
