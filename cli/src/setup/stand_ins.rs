//! The file that stands in for tagassert without the feature, and the lines that bring it in.

use std::path::Path;

use anyhow::{Result, ensure};
use cargo_metadata::{Edition, Package, Target};
use tagassert_core::name;
use tagassert_core::syntax::tokens;

use super::Plan;
use super::manifest::Manifest;
use crate::changes::Change;
use crate::editable::TextFile;
use crate::files::{self, STAND_INS};
use crate::optional::{self, FEATURE};
use crate::shell;

/// `facade` is the name under which `package` depends on tagassert.
pub(super) fn plan(
    plan: &mut Plan,
    package: &Package,
    library: &Target,
    dir: &Path,
    facade: &str,
    manifest: &mut Manifest,
) -> Result<()> {
    let root = library.src_path.canonicalize()?;
    let path = root.with_file_name(format!("{STAND_INS}.rs"));
    if path.symlink_metadata().is_err() {
        (plan.changes).push(Change::create(path.clone(), &text(library.edition)));
        // A pattern that takes in the root takes in its neighbour too.
        if manifest.includes(&files::link(&root, dir)) {
            plan.publish(manifest, &files::link(&path, dir));
        }
    }
    for target in optional::published_targets(package) {
        let root = TextFile::read(&target.src_path.canonicalize()?)?;
        if !tokens::mentions(&root.tokens()?, STAND_INS) {
            ensure!(
                root.path.starts_with(dir),
                "{} is outside {}, so it cannot be given the stand-ins",
                shell::relative(&root.path),
                package.name,
            );
            let ending = ending(&root, &path, &name::of_package(facade), target.edition);
            let end = root.text().len();
            plan.edit(root, vec![(end..end, ending)]);
        }
    }
    Ok(())
}

fn text(edition: Edition) -> String {
    let text = include_str!("stand_ins.rs.in");
    if edition > Edition::E2015 {
        return text.to_owned();
    }
    // There, only an exported macro has a path, and `::` starts at the crate's own root.
    (text.replace("::core::", "core::")).replace(
        "\nmacro_rules!",
        "\n#[doc(hidden)]\n#[macro_export]\nmacro_rules!",
    )
}

/// What a crate's `root` gains. It goes last, so that no line of a panic's location moves.
fn ending(root: &TextFile, stand_ins: &Path, facade: &str, edition: Edition) -> String {
    let without = format!("#[cfg(not(feature = \"{FEATURE}\"))]");
    let path = match root.path.parent() {
        Some(dir) if stand_ins.parent() != Some(dir) => {
            format!("#[path = {:?}]\n", files::link(stand_ins, dir))
        }
        _ => String::new(),
    };
    let declares = |it: &[_]| tokens::is_word(&it[0], "crate") && tokens::is_word(&it[1], facade);
    let is_declared = root.tokens().is_ok_and(|it| it.windows(2).any(declares));
    let real = if edition == Edition::E2015 && !is_declared {
        format!(
            "#[cfg(feature = \"{FEATURE}\")]\n#[allow(unused_extern_crates)]\nextern crate {facade};\n"
        )
    } else {
        String::new()
    };
    let start = if root.text().is_empty() || root.text().ends_with('\n') {
        ""
    } else {
        "\n"
    };
    format!(
        "{start}\n// Without the feature `{FEATURE}`, this crate stands in for tagassert.\n\
         {without}\n#[allow(unused_extern_crates)]\nextern crate self as {facade};\n{real}\
         {without}\n{path}mod {STAND_INS};\n\
         {without}\n#[allow(unused_imports, clippy::wildcard_imports)]\nuse self::{STAND_INS}::*;\n"
    )
    .replace('\n', root.newline())
}
