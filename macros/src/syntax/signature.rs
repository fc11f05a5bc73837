//! What a function's signature tells.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use tagassert_core::syntax::operators;
use tagassert_core::syntax::tokens::{self, is_any_word, is_punct, is_word};

use super::function::{split_attributes, with_hashes};
use super::grouping;
use quote::{ToTokens, quote};

pub(crate) struct Signature {
    /// From the visibility to the `where` clause.
    trees: Vec<TokenTree>,
    name: usize,
    parameters: usize,
}

pub(crate) struct Parameter {
    attributes: Vec<Group>,
    trees: Vec<TokenTree>,
    /// `None` for a pattern, and under a `cfg`.
    pub(crate) name: Option<Ident>,
    /// For `&mut self`, `&mut`.
    ty: Vec<TokenTree>,
}

impl Signature {
    /// `name` and `parameters` are positions in `trees`.
    pub(super) fn new(trees: &[TokenTree], name: usize, parameters: usize) -> Option<Self> {
        tokens::group(trees.get(parameters)?, Delimiter::Parenthesis)?;
        Some(Self {
            trees: trees.to_vec(),
            name,
            parameters,
        })
    }

    pub(crate) fn name(&self) -> String {
        self.trees[self.name]
            .to_string()
            .trim_start_matches("r#")
            .to_owned()
    }

    /// Whether `qualifier`, such as `const`, stands before `fn`.
    pub(crate) fn is(&self, qualifier: &str) -> bool {
        tokens::has_word(&self.trees[..self.name], qualifier)
    }

    pub(crate) fn is_private(&self) -> bool {
        let start = &self.trees[..self.name];
        !tokens::mentions(start, "pub") || tokens::mentions(start, "self")
    }

    pub(crate) fn mentions(&self, word: &str) -> bool {
        tokens::mentions(&self.trees[self.name + 1..], word)
    }

    /// The return type; nothing if none is written.
    pub(crate) fn output(&self) -> Vec<TokenTree> {
        match &self.trees[self.parameters + 1..] {
            [minus, _, rest @ ..] if is_punct(minus, '-') => {
                grouping::unwrap(tokens::until(rest, |tree| is_word(tree, "where")))
            }
            _ => Vec::new(),
        }
    }

    pub(crate) fn parameters(&self) -> Vec<Parameter> {
        let TokenTree::Group(group) = &self.trees[self.parameters] else {
            return Vec::new();
        };
        let trees = tokens::trees(group.stream());
        let (mut parameters, mut start, mut at) = (Vec::new(), 0, 0);
        while start < trees.len() {
            match trees.get(at) {
                Some(tree) if is_punct(tree, '<') => {
                    at = operators::skip_generics(&trees, at).unwrap_or(trees.len());
                }
                Some(tree) if !is_punct(tree, ',') => at += 1,
                _ => {
                    parameters.push(Parameter::new(&trees[start..at]));
                    at += 1;
                    start = at;
                }
            }
        }
        parameters
    }

    pub(crate) fn set_parameters(&mut self, parameters: &[Parameter]) {
        let mut list = Vec::new();
        for Parameter {
            attributes, trees, ..
        } in parameters
        {
            let attributes = with_hashes(attributes);
            list.push(quote!(#(#attributes)* #(#trees)*,));
        }
        let mut group = Group::new(Delimiter::Parenthesis, quote!(#(#list)*));
        group.set_span(self.trees[self.parameters].span());
        self.trees[self.parameters] = group.into();
    }
}

impl ToTokens for Signature {
    fn to_tokens(&self, out: &mut TokenStream) {
        out.extend(self.trees.clone());
    }
}

impl Parameter {
    fn new(trees: &[TokenTree]) -> Self {
        let (attributes, trees) = split_attributes(trees);
        let colon = trees.iter().position(|tree| is_punct(tree, ':'));
        let (pattern, ty) = match colon {
            Some(colon) => (&trees[..colon], &trees[colon + 1..]),
            None if trees.first().is_some_and(|it| is_punct(it, '&')) => {
                let (ty, pattern) = trees.split_at(trees.len() - 1);
                (pattern, ty)
            }
            None => (&trees[..], &[][..]),
        };
        // In the pattern `a::B(c)`, the first colon is not the one before the type.
        let is_path =
            matches!(ty, [first, second, ..] if is_punct(first, ':') && !is_punct(second, ':'));
        let name = match &grouping::unwrap(pattern)[..] {
            [only @ TokenTree::Ident(name)] if !is_word(only, "_") => Some(name.clone()),
            [first, TokenTree::Ident(name)] if is_word(first, "mut") => Some(name.clone()),
            _ => None,
        };
        let is_conditional = attributes
            .iter()
            .any(|it| it.stream().to_string().starts_with("cfg"));
        Self {
            name: name.filter(|_| !is_path && !is_conditional),
            ty: grouping::unwrap(ty),
            attributes,
            trees,
        }
    }

    pub(crate) fn is_receiver(&self) -> bool {
        self.name.as_ref().is_some_and(|it| it == "self")
    }

    pub(crate) fn is_reference(&self) -> bool {
        self.ty.first().is_some_and(|first| is_punct(first, '&'))
    }

    pub(crate) fn is_mutable_reference(&self) -> bool {
        match &self.ty[..] {
            [_, quote, _, mutable, ..] if is_punct(quote, '\'') => {
                self.is_reference() && is_word(mutable, "mut")
            }
            [_, mutable, ..] => self.is_reference() && is_word(mutable, "mut"),
            _ => false,
        }
    }

    /// Whether the type is `Pin<&mut ...>`.
    pub(crate) fn is_pinned_mutably(&self) -> bool {
        tokens::has_word(&self.ty, "Pin") && tokens::has_word(&self.ty, "mut")
    }

    /// The name of the first lifetime in the type.
    pub(crate) fn lifetime(&self) -> Option<String> {
        let quote = self.ty.iter().position(|tree| is_punct(tree, '\''))?;
        Some(self.ty.get(quote + 1)?.to_string())
    }

    /// Whether the type surely has no destructor.
    pub(crate) fn is_plain(&self) -> bool {
        const SCALARS: [&str; 16] = [
            "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16",
            "u32", "u64", "u128", "usize",
        ];
        match &self.ty[..] {
            [only] => is_any_word(only, &SCALARS),
            [first, ..] => is_punct(first, '&') || is_punct(first, '*'),
            [] => false,
        }
    }

    /// Adds `mut` to the name, unless it is there.
    pub(crate) fn make_mutable(&mut self) {
        if !self
            .trees
            .first()
            .is_some_and(|first| is_word(first, "mut"))
        {
            self.trees
                .insert(0, Ident::new("mut", Span::call_site()).into());
        }
    }
}
