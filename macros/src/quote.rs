//! Writing tokens from a template, as the crate `quote` does. That and `proc_macro2` would be a
//! fifth of what we add to a user's first build.
//!
//! A template becomes an array of [`Piece`]s, so it costs little to compile. `#name` stands for the
//! variable's tokens. There are no repetitions: a list gives its items in turn, or see [`join`].

use std::mem;

use proc_macro::{Delimiter, Group, Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};
use tagassert_core::syntax::compiler::tokens;

/// `quote!(TEMPLATE)`
macro_rules! quote {
    ($($template:tt)*) => {
        $crate::quote::fill(::proc_macro::Span::call_site(), $crate::quote::pieces!([] [] $($template)*))
    };
}

/// `quote_spanned!(SPAN=> TEMPLATE)`. The tokens of a variable keep their own spans.
macro_rules! quote_spanned {
    ($span:expr=> $($template:tt)*) => {
        $crate::quote::fill($span, $crate::quote::pieces!([] [] $($template)*))
    };
}

/// `pieces!([DONE] [TEXT] TEMPLATE)`, where `TEXT` is the tokens since the last piece.
macro_rules! pieces {
    ($done:tt []) => { &$done };
    ($done:tt $text:tt #$value:ident $($rest:tt)*) => {
        $crate::quote::push!($done $text [Value(&$value)] $($rest)*)
    };
    ($done:tt $text:tt ($($inner:tt)*) $($rest:tt)*) => {
        $crate::quote::push!($done $text [Parentheses($crate::quote::pieces!([] [] $($inner)*))] $($rest)*)
    };
    ($done:tt $text:tt [$($inner:tt)*] $($rest:tt)*) => {
        $crate::quote::push!($done $text [Brackets($crate::quote::pieces!([] [] $($inner)*))] $($rest)*)
    };
    ($done:tt $text:tt {$($inner:tt)*} $($rest:tt)*) => {
        $crate::quote::push!($done $text [Braces($crate::quote::pieces!([] [] $($inner)*))] $($rest)*)
    };
    ($done:tt [$($text:tt)*] $token:tt $($rest:tt)*) => {
        $crate::quote::pieces!($done [$($text)* $token] $($rest)*)
    };
    ($done:tt $text:tt) => { $crate::quote::push!($done $text []) };
}

/// `push!([DONE] [TEXT] [PIECE] TEMPLATE)` adds the text and the piece, if any, and goes on.
macro_rules! push {
    ([$($done:tt)*] [$($($text:tt)+)?] [$($variant:ident $fields:tt)?] $($rest:tt)*) => {
        $crate::quote::pieces!([
            $($done)*
            $($crate::quote::Piece::Text(concat!($(stringify!($text), " "),+)),)?
            $($crate::quote::Piece::$variant $fields,)?
        ] [] $($rest)*)
    };
}

pub(crate) use {pieces, push, quote, quote_spanned};

pub(crate) enum Piece<'a> {
    /// Identifiers, labels and operators, each with a space after it. A literal must be a `Value`.
    Text(&'static str),
    Value(&'a dyn ToTokens),
    Parentheses(&'a [Piece<'a>]),
    Brackets(&'a [Piece<'a>]),
    Braces(&'a [Piece<'a>]),
}

pub(crate) fn fill(span: Span, mut template: &[Piece<'_>]) -> TokenStream {
    let mut out = Tokens::default();
    // Without optimisation, this is several times as fast as an iterator.
    while let [piece, rest @ ..] = template {
        match *piece {
            Piece::Text(text) => out.text(text, span),
            Piece::Value(value) => value.to_tokens(&mut out),
            Piece::Parentheses(inner) => out.group(Delimiter::Parenthesis, inner, span),
            Piece::Brackets(inner) => out.group(Delimiter::Bracket, inner, span),
            Piece::Braces(inner) => out.group(Delimiter::Brace, inner, span),
        }
        template = rest;
    }
    out.finish()
}

/// `parts`, with `separator` between them.
pub(crate) fn join(parts: &[TokenStream], separator: &TokenStream) -> TokenStream {
    let mut out = Tokens::default();
    if let [first, rest @ ..] = parts {
        first.to_tokens(&mut out);
        for part in rest {
            separator.to_tokens(&mut out);
            part.to_tokens(&mut out);
        }
    }
    out.finish()
}

/// A stream being written. Each change to a real one is a call to the compiler.
#[derive(Default)]
pub(crate) struct Tokens {
    /// These are never taken apart; see [`crate::syntax::grouping`].
    streams: Vec<TokenStream>,
    /// What follows them.
    trees: Vec<TokenTree>,
}

impl Tokens {
    fn text(&mut self, text: &str, span: Span) {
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

    fn group(&mut self, delimiter: Delimiter, template: &[Piece<'_>], span: Span) {
        let mut group = Group::new(delimiter, fill(span, template));
        group.set_span(span);
        self.trees.push(TokenTree::Group(group));
    }

    fn flush(&mut self) {
        if !self.trees.is_empty() {
            self.streams
                .push(tokens::stream(mem::take(&mut self.trees)));
        }
    }

    fn finish(mut self) -> TokenStream {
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
