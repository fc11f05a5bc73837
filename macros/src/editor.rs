//! What we know of the editor. `forms/sketch.rs` has what it is shown.

mod gated_state;

use std::env;
use std::sync::LazyLock;

pub(crate) use self::gated_state::may_name_state;

/// Whether rust-analyzer has loaded these macros, and not rustc. Its cfg would tell too, but only to
/// an expansion that has both versions of each site, in every build.
pub(crate) fn is_running() -> bool {
    static IS_RUNNING: LazyLock<bool> = LazyLock::new(|| {
        let program = env::current_exe().unwrap_or_default();
        (program.file_name().and_then(|it| it.to_str()))
            .is_some_and(|it| it.starts_with("rust-analyzer"))
    });
    *IS_RUNNING
}
