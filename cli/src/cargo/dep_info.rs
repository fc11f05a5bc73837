//! rustc's dependency file, which lists the variables that a compilation has looked up.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use super::build_dir;
use anyhow::{Context, Result};
use tagassert_core::trial::Expansion;

const PREFIX: &str = "# env-dep:";

/// Each call that our macros have expanded, with its `module_path!()`.
pub(crate) fn expansions(path: &Path) -> Result<Vec<(Expansion, String)>> {
    let bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(String::from_utf8_lossy(&bytes)
        .lines()
        .filter_map(|line| Expansion::from_key(line.strip_prefix(PREFIX)?))
        .map(|(expansion, module)| (expansion, module.to_owned()))
        .collect())
}

/// Adds that the compilation depends on `variable`, which has `value` or is unset.
pub(crate) fn add_variable(path: &Path, variable: &str, value: Option<&str>) -> Result<()> {
    let value = value.map(|value| format!("={value}")).unwrap_or_default();
    // A cache may have restored the file as a link to its own copy, which must not change.
    let text = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    build_dir::replace(path, |temporary| {
        let mut file = File::create(temporary)?;
        file.write_all(&text)?;
        writeln!(file, "\n{PREFIX}{variable}{value}")
    })
}
