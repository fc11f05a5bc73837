//! The macros that replace `debug_assert!` and its variants under `cargo tagassert try`.
//!
//! The shims export them under the standard names; `cli/src/instrument.rs` explains how. They are
//! procedural macros so that `Span::call_site()` says which call is being expanded.

use std::sync::OnceLock;
use std::{env, fs};

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::quote;
use tagassert_core::form::Form;
use tagassert_core::syntax::operators::{self, Operator};
use tagassert_core::syntax::tokens::{self, is_punct};
use tagassert_core::trial::{Expansion, INSTRUCTIONS_VAR, Instructions, Position, Treatment};
use tagassert_core::wire::Wire;

use crate::site::futures::{self, Macros};
use crate::syntax::{grouping, text};

/// The instructions for the crate that this process compiles.
static INSTRUCTIONS: OnceLock<Option<Instructions>> = OnceLock::new();

/// Expands a call of the standard macro `name`, which corresponds to our macro `form`.
pub(crate) fn expand(name: &str, form: Form, mut arguments: TokenStream) -> TokenStream {
    let name = Ident::new(name, Span::call_site());
    // A crate without the shims can reach this macro through another crate's re-export.
    let Some(path) = env::var_os(INSTRUCTIONS_VAR) else {
        return quote!(::core::#name!(#arguments));
    };
    let read = || Instructions::read(&mut &*fs::read_to_string(path).ok()?);
    let Some(instructions) = INSTRUCTIONS.get_or_init(read) else {
        return quote!(::core::compile_error!(
            "cannot read the instructions of `cargo tagassert try`; use one version of the \
             command and the library"
        ));
    };

    if form == Form::Assert && instructions.has_plain_messages {
        arguments = with_format_string(arguments);
    }
    let standard = quote!(::core::__real_core::#name!(#arguments));
    if !instructions.is_instrumented {
        return standard;
    }

    let call = proc_macro::Span::call_site();
    let exceptions = &instructions.exceptions;
    let exception = exceptions.iter().position(|(end, _)| ends_at(call, end));
    let treatment = exception.map(|index| exceptions[index].1);
    if instructions.has_standard_text {
        arguments = with_standard_text(form, treatment, arguments);
    }
    let check = match (form, treatment) {
        (_, Some(Treatment::Standard)) => standard,
        (Form::Assert, Some(Treatment::Const)) => ours(Form::ConstAssert, &arguments),
        (Form::Assert, Some(Treatment::WithoutOperands)) => ours(form, &parenthesised(arguments)),
        _ => ours(form, &arguments),
    };
    let expansion = Expansion {
        file: call.file(),
        line: call.line(),
        exception,
    };
    let key = expansion.key();
    quote!({
        const _: ::core::option::Option<&::core::primitive::str> =
            ::core::option_env!(::core::concat!(#key, ::core::module_path!(), " ", ::core::line!()));
        #check
    })
}

/// Whether `condition` must stay as it is written. A borrowed operand can stop a future from being
/// `Send`, and under `try` the user cannot add the parentheses that prevent this. The error may be
/// in another crate, so the wrapper cannot repair it either.
pub(crate) fn hides_operands(condition: &[TokenTree]) -> bool {
    let is_in_future = |tree: &TokenTree| {
        matches!(tree, TokenTree::Ident(_)) && futures::may_be_in_future(tree, Macros::Async)
    };
    env::var_os(INSTRUCTIONS_VAR).is_some() && tokens::any_deep(condition, &is_in_future)
}

fn ours(form: Form, arguments: &TokenStream) -> TokenStream {
    let name = Ident::new(form.name(), Span::call_site());
    quote!(::core::__tagassert::#name!(_, #arguments))
}

fn ends_at(call: proc_macro::Span, position: &Position) -> bool {
    let is_canonical_path = || {
        let path = call.local_file().and_then(|file| file.canonicalize().ok());
        path.is_some_and(|path| path.as_os_str() == position.file.as_str())
    };
    call.end().line() == position.line
        && call.end().column() == position.column
        && (call.file() == position.file || is_canonical_path())
}

/// Puts parentheses around the condition, which stops `tag_assert!` from borrowing its operands.
fn parenthesised(arguments: TokenStream) -> TokenStream {
    let trees = tokens::trees(arguments);
    let (condition, rest) = split_first_argument(&trees);
    let [condition, rest] = [condition, rest].map(grouping::rebuild);
    quote!((#condition), #rest)
}

/// Puts `"{}"` before a lone message, so that it means in any edition what it means in 2018.
fn with_format_string(arguments: TokenStream) -> TokenStream {
    let trees = tokens::trees(arguments.clone());
    let (condition, rest) = split_first_argument(&trees);
    match split_first_argument(rest) {
        ([], _) | (_, [_, ..]) => arguments,
        ([TokenTree::Literal(text)], _) if !text.to_string().contains(['{', '}']) => arguments,
        (message, _) => {
            let [condition, message] = [condition, message].map(grouping::rebuild);
            quote!(#condition, "{}", #message)
        }
    }
}

/// Gives the call a message that starts as the panic of the standard macro does.
fn with_standard_text(
    form: Form,
    treatment: Option<Treatment>,
    arguments: TokenStream,
) -> TokenStream {
    let trees = tokens::trees(arguments.clone());
    let (first, rest) = split_first_argument(&trees);
    let operator = match form {
        Form::AssertEq => "==",
        Form::AssertNe => "!=",
        Form::Assert if rest.is_empty() => {
            let format = (treatment != Some(Treatment::Const)).then(|| quote!("{}",));
            let text = format!("assertion failed: {}", printed(first, &arguments));
            let comma = (first.len() == trees.len()).then(|| quote!(,));
            return quote!(#arguments #comma #format #text);
        }
        _ => return arguments,
    };
    let text = format!("assertion `left {operator} right` failed");
    let (second, message) = split_first_argument(rest);
    let [first, second, message] = [first, second, message].map(grouping::rebuild);
    if message.is_empty() {
        quote!(#first, #second, #text)
    } else {
        quote!(#first, #second, "{}: {}", #text, ::core::format_args!(#message))
    }
}

/// Returns `condition`, the start of `arguments`, as the standard macro prints it. That macro
/// formats the expression again, so this puts spaces around the operators and blocks, and keeps the
/// other spacing.
fn printed(condition: &[TokenTree], arguments: &TokenStream) -> String {
    let written = arguments.to_string();
    let trees = grouping::unwrap(condition);
    let mut bounds = vec![0];
    for Operator { range, .. } in operators::scan(&trees).unwrap_or_default() {
        bounds.extend([range.start, range.end]);
    }
    bounds.extend((0..trees.len()).filter(|&at| is_block(&trees[at])));
    bounds.push(trees.len());
    bounds.sort_unstable();
    bounds.dedup();
    let excerpt = |start, end| text::excerpt(&written, &trees[..start], &trees[start..end]);
    let part = |at: &[usize]| {
        let (start, end) = (at[0], at[1]);
        if !is_block(&trees[start]) {
            return excerpt(start, end);
        }
        // A block that is printed alone gets spaces inside its braces.
        let rest = excerpt(start + 1, end);
        let space = if rest.starts_with(char::is_alphabetic) {
            " "
        } else {
            ""
        };
        format!("{}{space}{rest}", trees[start])
    };
    let mut text = bounds.windows(2).map(part).collect::<Vec<_>>().join(" ");
    if !tokens::any_deep(&trees, &is_literal_with_line_break) {
        text = text::on_one_line(&text);
    }
    text::with_grouping(text, &trees)
}

fn is_block(tree: &TokenTree) -> bool {
    tokens::group(tree, Delimiter::Brace).is_some()
}

fn is_literal_with_line_break(tree: &TokenTree) -> bool {
    matches!(tree, TokenTree::Literal(literal) if literal.to_string().contains('\n'))
}

/// Splits `trees` into the first argument and whatever follows its comma.
fn split_first_argument(trees: &[TokenTree]) -> (&[TokenTree], &[TokenTree]) {
    let first = tokens::first_argument(trees, |start| syn::parse2::<syn::Expr>(start).is_ok());
    match &trees[first.len()..] {
        [comma, rest @ ..] if is_punct(comma, ',') => (first, rest),
        rest => (first, rest),
    }
}
