//! What a site's file tells of it. These guesses spare a site code that it does not need.

use std::collections::BTreeMap;
use std::path::{self, Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{env, fs};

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
    let file = file
        .strip_prefix(src)
        .ok()?
        .to_str()?
        .replace(path::MAIN_SEPARATOR_STR, "::");
    let module = file
        .strip_suffix("::mod.rs")
        .or_else(|| file.strip_suffix(".rs"))?;
    let is_root = matches!(module, "lib" | "main")
        || module.starts_with("bin::")
        || env::var("CARGO_CRATE_NAME").is_ok_and(|name| name == module);
    (!is_root).then(|| format!("::{module}"))
}

/// `false` only if `variable` is written in its file, above any async code and any macro's definition,
/// and nothing there awaits or yields.
pub(crate) fn may_be_in_future(variable: &TokenTree) -> bool {
    static SURE_LINES: Mutex<BTreeMap<PathBuf, usize>> = Mutex::new(BTreeMap::new());

    let span = variable.span().unwrap();
    let is_as_written = || span.source_text() == Some(variable.to_string());
    let Some(file) = span.local_file().filter(|_| is_as_written()) else {
        return true;
    };
    let mut files = SURE_LINES.lock().unwrap_or_else(PoisonError::into_inner);
    span.line()
        > *files
            .entry(file)
            .or_insert_with_key(|file| sure_lines(file))
}

/// How many lines at the start of `file` are surely in no future.
fn sure_lines(file: &Path) -> usize {
    match fs::read_to_string(file) {
        Ok(text) if !text.contains("await") && !text.contains("yield") => (text.lines())
            .take_while(|line| !line.contains("async") && !line.contains("macro_rules"))
            .count(),
        _ => 0,
    }
}
