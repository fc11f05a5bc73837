//! A stream being written, and what can be written to it.

use std::mem;

use proc_macro::{Delimiter, Group, Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};
use tagassert_core::syntax::compiler::tokens;

/// It gathers its parts first, because each change to a real stream is a call to the compiler.
#[derive(Default)]
pub(crate) struct Tokens {
    /// These are never taken apart; see [`crate::syntax::grouping`].
    streams: Vec<TokenStream>,
    /// What follows them.
    trees: Vec<TokenTree>,
}

impl Tokens {
    /// See [`super::Piece::Text`].
    pub(super) fn text(&mut self, text: &str, span: Span) {
        let (bytes, mut at) = (text.as_bytes(), 0);
        while at < bytes.len() {
            let start = at;
            at += 1;
            match bytes[start] {
                b' ' => {}
                b'_' | b'a'..=b'z' | b'A'..=b'Z' => {
                    while bytes[at] != b' ' {
                        at += 1;
                    }
                    self.trees
                        .push(TokenTree::Ident(Ident::new(&text[start..at], span)));
                }
                byte => {
                    let spacing = if bytes[at] == b' ' {
                        Spacing::Alone
                    } else {
                        Spacing::Joint
                    };
                    let mut punct = Punct::new(char::from(byte), spacing);
                    punct.set_span(span);
                    self.trees.push(TokenTree::Punct(punct));
                }
            }
        }
    }

    pub(super) fn group(&mut self, delimiter: Delimiter, contents: TokenStream, span: Span) {
        let mut group = Group::new(delimiter, contents);
        group.set_span(span);
        self.trees.push(TokenTree::Group(group));
    }

    fn flush(&mut self) {
        if !self.trees.is_empty() {
            self.streams
                .push(tokens::stream(mem::take(&mut self.trees)));
        }
    }

    pub(super) fn finish(mut self) -> TokenStream {
        if self.streams.is_empty() {
            return tokens::stream(self.trees);
        }
        self.flush();
        self.streams.into_iter().collect()
    }
}

/// What can stand in a template.
pub(crate) trait ToTokens {
    fn to_tokens(&self, out: &mut Tokens);
}

impl ToTokens for TokenStream {
    fn to_tokens(&self, out: &mut Tokens) {
        out.flush();
        out.streams.push(self.clone());
    }
}

/// Implements [`ToTokens`] for types whose values are one tree each.
macro_rules! one_tree {
    ($($ty:ty: |$value:ident| $tree:expr,)*) => {$(
        impl ToTokens for $ty {
            fn to_tokens(&self, out: &mut Tokens) {
                let $value = self;
                out.trees.push($tree);
            }
        }
    )*};
}

one_tree! {
    TokenTree: |tree| tree.clone(),
    Group: |group| TokenTree::Group(group.clone()),
    Ident: |ident| TokenTree::Ident(ident.clone()),
    Literal: |literal| TokenTree::Literal(literal.clone()),
    bool: |value| TokenTree::Ident(Ident::new(if *value { "true" } else { "false" }, Span::call_site())),
    u8: |number| TokenTree::Literal(Literal::u8_unsuffixed(*number)),
    u32: |number| TokenTree::Literal(Literal::u32_suffixed(*number)),
    usize: |number| TokenTree::Literal(Literal::usize_suffixed(*number)),
    str: |text| TokenTree::Literal(Literal::string(text)),
    String: |text| TokenTree::Literal(Literal::string(text)),
}

impl<T: ToTokens + ?Sized> ToTokens for &T {
    fn to_tokens(&self, out: &mut Tokens) {
        T::to_tokens(self, out);
    }
}

impl<T: ToTokens> ToTokens for Option<T> {
    fn to_tokens(&self, out: &mut Tokens) {
        if let Some(value) = self {
            value.to_tokens(out);
        }
    }
}

impl<T: ToTokens> ToTokens for [T] {
    fn to_tokens(&self, out: &mut Tokens) {
        for item in self {
            item.to_tokens(out);
        }
    }
}

impl<T: ToTokens> ToTokens for Vec<T> {
    fn to_tokens(&self, out: &mut Tokens) {
        self.as_slice().to_tokens(out);
    }
}
