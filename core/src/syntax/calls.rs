//! Finds the macro calls in some code. Their expansions are not visible, so callers have to assume
//! the worst of an unfamiliar macro.

use proc_macro2::{Delimiter, TokenTree};

use super::tokens::{self, is_punct};
use crate::form::Form;

/// Standard macros that neither return nor await, unless a crate shadows them with its own.
const STANDARD: &str = "addr_of addr_of_mut assert assert_eq assert_ne cfg column compile_error concat dbg \
    debug_assert debug_assert_eq debug_assert_ne env eprint eprintln file format format_args include_bytes \
    include_str line matches module_path offset_of option_env panic pin print println stringify todo \
    unimplemented unreachable vec write writeln";

/// Whether the macro called `name` may hide a `return` or an `.await` of its own.
pub fn is_foreign(name: &str) -> bool {
    !STANDARD.split(' ').any(|standard| standard == name) && Form::of_macro(name).is_none()
}

/// Whether `test` holds for the name and the arguments of a macro call in `trees`, at any depth.
pub fn any(trees: &[TokenTree], test: &dyn Fn(&str, &[TokenTree]) -> bool) -> bool {
    tokens::any_after(trees, &|before, tree| {
        let name = match before {
            // This is `$path!(...)` in the expansion of another macro.
            [.., path, bang]
                if is_punct(bang, '!') && tokens::group(path, Delimiter::None).is_some() =>
            {
                Some(String::new())
            }
            _ => tokens::macro_name(before).map(ToString::to_string),
        };
        match (name, tree) {
            (Some(name), TokenTree::Group(arguments)) => {
                test(&name, &tokens::trees(arguments.stream()))
            }
            _ => false,
        }
    })
}
