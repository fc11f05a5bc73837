//! Asks git whether the user's files have uncommitted changes, and what `HEAD` contains for them.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Output};

use anyhow::{Result, bail, ensure};

use super::changes::disk::TEMP_EXTENSION;
use crate::output::child;

/// Returns the object ID of `file` in `HEAD`, or `None` if `HEAD` does not contain it. An error
/// means that git could not tell.
pub(crate) fn committed(file: &Path) -> Result<Option<String>> {
    let dir = file.parent().unwrap_or(file);
    let mut object = OsString::from("HEAD:./");
    object.push(file.file_name().unwrap_or_default());
    let output = child::output(
        git(dir)
            .args(["rev-parse", "--verify", "--quiet"])
            .arg(object),
    )?;
    // Git exits with 1 if there is no such object, and with 128 if it cannot look for one.
    if output.status.code() == Some(1) || !(output.status.success() || is_in_repository(dir)) {
        return Ok(None);
    }
    stdout_of(&output).map(Some)
}

/// Fails unless git could undo a change to `dir`. Returns a warning if `dir` is in no repository.
pub(crate) fn require_clean(dir: &Path) -> Result<Option<String>> {
    let name = dir.display();
    // The flags override any settings that hide changes. Temporary files that a killed run left
    // behind do not count.
    let status = child::output(
        git(dir)
            .args(["status", "--porcelain", "--untracked-files=normal"])
            .args(["--ignore-submodules=none", "--", "."])
            .arg(format!(":!*.{TEMP_EXTENSION}")),
    );
    match status.and_then(|output| stdout_of(&output)) {
        Ok(status) if status.is_empty() => Ok(None),
        Ok(status) => {
            bail!("{name} has uncommitted changes; commit them, or pass `--allow-dirty`:\n{status}")
        }
        Err(error) if is_in_repository(dir) => bail!(
            "git cannot tell whether {name} has uncommitted changes; fix the error below, or pass \
             `--allow-dirty`:\n{error:#}"
        ),
        Err(_) => Ok(Some(format!(
            "git does not track {name}, so you cannot use git to undo these changes"
        ))),
    }
}

fn git(dir: &Path) -> Command {
    let mut git = Command::new("git");
    git.current_dir(dir);
    git
}

fn is_in_repository(dir: &Path) -> bool {
    dir.ancestors().any(|dir| dir.join(".git").exists())
}

/// Returns git's output, if it succeeded.
fn stdout_of(output: &Output) -> Result<String> {
    let text = |bytes| String::from_utf8_lossy(bytes).trim_end().to_owned();
    ensure!(output.status.success(), text(&output.stderr));
    Ok(text(&output.stdout))
}
