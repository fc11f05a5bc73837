//! The module that a site's file suggests. Where rules pick modules, a site in one that seems off is
//! spared the code for its operands.

use std::env;
use std::path::{self, Path};

use proc_macro2::{Delimiter, TokenTree};
use tagassert_core::syntax::tokens;

/// The module that `code` is written in or under, as `::btree::node` for `src/btree/node.rs`.
/// `None` for a file that may be the root of a target. `#[path]` or a macro can make it wrong.
pub(super) fn module(code: &TokenTree) -> Option<String> {
    // The tokens of a macro's `$condition` come from the file that calls the macro.
    if let TokenTree::Group(group) = code
        && group.delimiter() == Delimiter::None
    {
        return module(tokens::trees(group.stream()).first()?);
    }
    let file = path::absolute(code.span().unwrap().local_file()?).ok()?;
    let src = Path::new(&env::var_os("CARGO_MANIFEST_DIR")?).join("src");
    let file = file.strip_prefix(src).ok()?.to_str()?;
    let file = file.replace(path::MAIN_SEPARATOR_STR, "::");
    let module = file.strip_suffix("::mod.rs").or(file.strip_suffix(".rs"))?;
    let is_root = matches!(module, "lib" | "main")
        || module.starts_with("bin::")
        || env::var("CARGO_CRATE_NAME").is_ok_and(|name| name == module);
    (!is_root).then(|| format!("::{module}"))
}
