//! Runs child processes, and distinguishes one that failed from one that was killed.

use std::path::Path;
use std::process::{Command, ExitCode, ExitStatus, Output};

use anyhow::{Context, Result, ensure};

/// Runs `command` to completion, and collects what it prints.
pub(crate) fn output(command: &mut Command) -> Result<Output> {
    let output = command.output();
    let output = output.with_context(|| format!("cannot run {}", name(command)))?;
    require_exit(command, output.status)?;
    Ok(output)
}

/// Runs `command` to completion. Returns whether it succeeded.
pub(crate) fn succeeds(command: &mut Command) -> Result<bool> {
    let status = command.status();
    let status = status.with_context(|| format!("cannot run {}", name(command)))?;
    require_exit(command, status)?;
    Ok(status.success())
}

/// Fails if `command` was killed. That must not be mistaken for an ordinary failure, such as code
/// that does not compile.
pub(crate) fn require_exit(command: &Command, status: ExitStatus) -> Result<()> {
    // Unix gives no code for a signal, and Windows gives a negative one for Ctrl-C or a crash.
    let has_exited = status.code().is_some_and(|code| code >= 0);
    ensure!(has_exited, "{} was interrupted ({status})", name(command));
    Ok(())
}

fn name(command: &Command) -> String {
    let name = Path::new(command.get_program()).file_stem();
    name.unwrap_or_default().display().to_string()
}

/// The code with which to exit after a child that ended with `status`.
pub(crate) fn exit_code(status: ExitStatus) -> ExitCode {
    // A shell reports a signal in this way.
    #[cfg(unix)]
    let code = {
        use std::os::unix::process::ExitStatusExt;
        status.code().or(status.signal().map(|signal| 128 + signal))
    };
    #[cfg(not(unix))]
    let code = status.code();
    let code = code.and_then(|code| u8::try_from(code).ok());
    code.map_or(ExitCode::FAILURE, ExitCode::from)
}
