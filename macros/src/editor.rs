//! Detects that the macros are running in rust-analyzer. `forms/editor_view.rs` generates the
//! simpler expansions that it gets.

mod gated_state;

use std::env;
use std::sync::LazyLock;

pub(crate) use self::gated_state::may_name_state;

/// Whether rust-analyzer, rather than rustc, has loaded these macros. Using `cfg(rust_analyzer)`
/// instead would require both versions of each check in every build.
pub(crate) fn is_running() -> bool {
    static IS_RUNNING: LazyLock<bool> = LazyLock::new(|| {
        let program = env::current_exe().unwrap_or_default();
        program
            .file_name()
            .and_then(|name| name.to_str())
            .is_some_and(|name| name.starts_with("rust-analyzer"))
    });
    *IS_RUNNING
}
