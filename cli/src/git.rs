//! What git knows of the user's files.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, bail};

use crate::shell;

/// The ID of the text that `HEAD` has for `file`.
pub(crate) fn committed(file: &Path) -> Option<String> {
    let mut object = OsString::from("HEAD:./");
    object.push(file.file_name()?);
    output(
        git(file.parent()?)
            .args(["rev-parse", "--verify"])
            .arg(object),
    )
}

pub(crate) fn require_clean(dir: &Path) -> Result<()> {
    match output(git(dir).args(["status", "--porcelain", "--", "."])).as_deref() {
        Some("") => {}
        Some(status) => bail!(
            "{} has uncommitted changes; commit them, or pass `--allow-dirty`:\n{status}",
            dir.display(),
        ),
        None => shell::warn(format_args!(
            "git does not track {}, so it cannot undo this",
            dir.display()
        )),
    }
    Ok(())
}

fn git(dir: &Path) -> Command {
    let mut git = Command::new("git");
    git.current_dir(dir);
    git
}

/// `None` if there is no git, or it fails.
fn output(git: &mut Command) -> Option<String> {
    let output = git.output().ok().filter(|it| it.status.success())?;
    Some(
        String::from_utf8_lossy(&output.stdout)
            .trim_end()
            .to_owned(),
    )
}
