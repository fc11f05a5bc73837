//! The macros that some code calls, whose expansions we cannot see.

use proc_macro2::TokenTree;
use tagassert_core::form::Form;
use tagassert_core::syntax::tokens::{self, is_punct};

/// Macros that neither return nor await, unless a crate has given their names to its own.
const STANDARD: [&str; 22] = [
    "assert",
    "assert_eq",
    "assert_ne",
    "cfg",
    "concat",
    "debug_assert",
    "debug_assert_eq",
    "debug_assert_ne",
    "eprint",
    "eprintln",
    "format",
    "format_args",
    "matches",
    "panic",
    "pin",
    "print",
    "println",
    "todo",
    "unimplemented",
    "unreachable",
    "vec",
    "write",
];

/// Whether the macro called `name` may hide a `return` or an `.await` of its own.
pub(crate) fn is_foreign(name: &str) -> bool {
    !STANDARD.contains(&name) && Form::of_macro(name).is_none()
}

/// Whether `test` holds for the name and the arguments of a macro call in `trees`, at any depth.
pub(crate) fn any(trees: &[TokenTree], test: &dyn Fn(&str, &[TokenTree]) -> bool) -> bool {
    trees.iter().enumerate().any(|(at, tree)| {
        let TokenTree::Group(group) = tree else {
            return false;
        };
        let inner = tokens::trees(group.stream());
        let is_call = match &trees[..at] {
            // Another macro's `$path!(...)`.
            [.., TokenTree::Group(path), bang] if is_punct(bang, '!') => {
                path.delimiter() == proc_macro2::Delimiter::None && test("", &inner)
            }
            before => {
                tokens::macro_name(before).is_some_and(|name| test(&name.to_string(), &inner))
            }
        };
        is_call || any(&inner, test)
    })
}
