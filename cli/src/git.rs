//! What git knows of the user's files.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use crate::changes::disk::DRAFT_EXTENSION;

/// The ID of the text that `HEAD` has for `file`.
pub(crate) fn committed(file: &Path) -> Option<String> {
    let mut object = OsString::from("HEAD:./");
    object.push(file.file_name()?);
    let mut git = git(file.parent()?);
    output(git.args(["rev-parse", "--verify"]).arg(object)).ok()
}

/// Fails unless git could undo a change to `dir`. Returns a warning if `dir` is in no repository.
pub(crate) fn require_clean(dir: &Path) -> Result<Option<String>> {
    let name = dir.display();
    // The flags override any settings that hide changes. A draft is left from a run that was killed.
    let status = output(
        git(dir)
            .args(["status", "--porcelain", "--untracked-files=normal"])
            .args(["--ignore-submodules=none", "--", "."])
            .arg(format!(":!*.{DRAFT_EXTENSION}")),
    );
    match status {
        Ok(status) if status.is_empty() => Ok(None),
        Ok(status) => {
            bail!("{name} has uncommitted changes; commit them, or pass `--allow-dirty`:\n{status}")
        }
        Err(error) if dir.ancestors().any(|it| it.join(".git").exists()) => bail!(
            "git cannot tell whether {name} has uncommitted changes; mend that, or pass \
             `--allow-dirty`:\n{error:#}"
        ),
        Err(_) => Ok(Some(format!(
            "git does not track {name}, so it cannot undo this"
        ))),
    }
}

fn git(dir: &Path) -> Command {
    let mut git = Command::new("git");
    git.current_dir(dir);
    git
}

fn output(git: &mut Command) -> Result<String> {
    let output = git.output().context("cannot run git")?;
    let text = |bytes| String::from_utf8_lossy(bytes).trim_end().to_owned();
    ensure!(output.status.success(), text(&output.stderr));
    Ok(text(&output.stdout))
}
