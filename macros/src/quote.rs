//! Writing tokens from a template, as the crate `quote` does. With `proc_macro2`, that would
//! lengthen a user's first build by more than this whole package does.
//!
//! A template becomes an array of [`Piece`]s, so it costs little to compile. `#name` stands for the
//! variable's tokens. There are no repetitions: a list gives its items in turn, or see [`join`].

mod output;

use proc_macro::{Delimiter, Span, TokenStream};

pub(crate) use self::output::{ToTokens, Tokens};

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
    // Without optimisation, an iterator would make calls for each piece.
    while let [piece, rest @ ..] = template {
        match *piece {
            Piece::Text(text) => out.text(text, span),
            Piece::Value(value) => value.to_tokens(&mut out),
            Piece::Parentheses(inner) => out.group(Delimiter::Parenthesis, fill(span, inner), span),
            Piece::Brackets(inner) => out.group(Delimiter::Bracket, fill(span, inner), span),
            Piece::Braces(inner) => out.group(Delimiter::Brace, fill(span, inner), span),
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
