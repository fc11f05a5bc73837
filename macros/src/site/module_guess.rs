//! Guesses a call site's module from its file name. If module rules appear to disable that module,
//! the check omits the code that shows its operands, which saves compile time.

use std::env;
use std::path::{self, Path};

use proc_macro2::{Delimiter, TokenTree};
use tagassert_core::syntax::tokens;

/// Returns the module of the file that contains `code`, such as `::btree::node` for
/// `src/btree/node.rs`, or `None` if the file may be a crate root. `#[path]` or a macro can make
/// the guess wrong.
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
