//! Recognises a checkout of tagassert, as given to `--path`.

use std::path::Path;

use anyhow::{Result, ensure};

use crate::cargo::{self, BUILDER, FACADE};

pub(crate) fn is_at(dir: &Path) -> bool {
    has_package(dir, FACADE) && has_package(&dir.join("builder"), BUILDER)
}

pub(crate) fn require_at(dir: &Path) -> Result<()> {
    ensure!(
        is_at(dir),
        "{} is not a checkout of tagassert; pass the repository's root",
        dir.display()
    );
    Ok(())
}

fn has_package(dir: &Path, name: &str) -> bool {
    let Some(manifest) = cargo::read_toml(&dir.join("Cargo.toml")) else {
        return false;
    };
    let package = manifest.get("package");
    package.and_then(|package| package.get("name")?.as_str()) == Some(name)
}
