//! Parses a function's signature, but keeps its body as tokens. That is fast, and works on
//! half-typed code.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, TokenStreamExt};
use syn::parse::{Parse, ParseStream};
use syn::visit_mut::VisitMut;
use syn::{Attribute, Meta, MetaList, Signature, Token, Visibility, token};
use tagassert_core::syntax::tokens;

use super::edition;
use super::grouping::{self, Ungroup};
use crate::error::{Error, Result};

#[derive(Clone)]
pub(crate) struct Function {
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) visibility: Visibility,
    defaultness: Option<Token![default]>,
    pub(crate) signature: Signature,
    /// `None` in a trait's method that has no default.
    pub(crate) body: Option<Group>,
}

impl Parse for Function {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let mut function = Self {
            attributes: input.call(Attribute::parse_outer)?,
            visibility: input.parse()?,
            defaultness: input.parse()?,
            signature: input.parse()?,
            body: None,
        };
        Ungroup.visit_signature_mut(&mut function.signature);
        if input.parse::<Option<Token![;]>>()?.is_none() {
            let body = grouping::unwrap(&[input.parse::<TokenTree>()?]);
            let body = body
                .first()
                .and_then(|tree| tokens::group(tree, Delimiter::Brace));
            function.body = Some(body.ok_or_else(|| input.error("expected a body"))?.clone());
        }
        Ok(function)
    }
}

impl Function {
    /// Parses `item`, or returns `None` if it is not a function.
    pub(crate) fn read(item: TokenStream) -> Option<Self> {
        edition::parse(Self::parse, item).ok()
    }

    pub(crate) fn name(&self) -> String {
        tokens::unraw(&self.signature.ident)
    }

    pub(crate) fn is_const(&self) -> bool {
        self.signature.constness.is_some()
    }

    pub(crate) fn is_private(&self) -> bool {
        match &self.visibility {
            Visibility::Public(_) => false,
            Visibility::Restricted(restricted) => restricted.path.is_ident("self"),
            Visibility::Inherited => true,
        }
    }

    /// Returns the body, or an error which says that `attribute` needs one.
    pub(crate) fn body(&self, attribute: &str) -> Result<&Group> {
        self.body.as_ref().ok_or_else(|| {
            let message = format!(
                "`#[{attribute}]` needs a function with a body; put it on each implementation of \
                 `{}`, or on a default method that calls it",
                self.name(),
            );
            Error::new(Span::call_site(), message)
        })
    }

    pub(crate) fn has_attribute(&self, name: &str) -> bool {
        self.attributes
            .iter()
            .any(|attribute| attribute.path().is_ident(name))
    }

    /// Adds `#[path(arguments)]`, without parsing the arguments.
    pub(crate) fn add_attribute(&mut self, path: syn::Path, arguments: TokenStream) {
        self.attributes.push(Attribute {
            pound_token: <Token![#]>::default(),
            style: syn::AttrStyle::Outer,
            bracket_token: token::Bracket::default(),
            meta: Meta::List(MetaList {
                path,
                delimiter: syn::MacroDelimiter::Paren(token::Paren::default()),
                tokens: arguments,
            }),
        });
    }

    /// Returns a copy of the function with `statements` as its body.
    pub(crate) fn with_body(&self, statements: TokenStream) -> Self {
        Self {
            body: Some(Group::new(Delimiter::Brace, statements)),
            ..self.clone()
        }
    }
}

impl ToTokens for Function {
    fn to_tokens(&self, out: &mut TokenStream) {
        out.append_all(&self.attributes);
        self.visibility.to_tokens(out);
        self.defaultness.to_tokens(out);
        self.signature.to_tokens(out);
        match &self.body {
            Some(body) => body.to_tokens(out),
            None => <Token![;]>::default().to_tokens(out),
        }
    }
}
