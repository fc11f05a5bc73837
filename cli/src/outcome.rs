//! How a subcommand ends.

use std::process::ExitCode;

use anyhow::Result;

use crate::shell;

/// How a command that ran to its end went.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outcome {
    Success,
    /// It has reported something that the user must fix.
    Failure,
}

/// Reports the error, if there is one.
pub(crate) fn exit_code(result: Result<Outcome>) -> ExitCode {
    match result {
        Ok(Outcome::Success) => ExitCode::SUCCESS,
        Ok(Outcome::Failure) => ExitCode::FAILURE,
        Err(error) => {
            shell::error(format_args!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}
