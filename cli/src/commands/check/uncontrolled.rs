//! Finds the `debug_assert!` calls that `ASSERT_TAGS` does not control, although the package has
//! the module that `migrate --keep-names` adds.

use std::process::Stdio;

use anyhow::{Result, ensure};

use crate::cargo::check::{self, QUIET};
use crate::cargo::options::Build;
use crate::cargo::workspace::Workspace;
use crate::cargo::{optional, variables};
use crate::output::shell;
use crate::source::expansions::{self, Outcome};
use crate::source::forwarding;

/// Warns about each such call in the selected packages that have the module.
pub(super) fn warn(build: &Build, workspace: &Workspace) -> Result<()> {
    let packages: Vec<_> = workspace
        .selected
        .iter()
        .filter(|package| !forwarding::files(package).is_empty())
        .collect();
    if packages.is_empty() {
        return Ok(());
    }
    shell::status(
        "Finding",
        "the `debug_assert!` calls that are not controlled",
    );
    let mut check = check::command(&QUIET);
    check.args(optional::switched_on(build, workspace).flags());
    expansions::request(check.stderr(Stdio::null()), workspace);
    let checked = variables::check_under(expansions::RULES, &mut check, workspace)?;
    let mut count = 0;
    for package in packages {
        for (call, outcome) in expansions::outcomes(package, &checked, workspace)? {
            if let Outcome::Uncontrolled(cause) = outcome {
                count += 1;
                shell::warn(format_args!(
                    "{}: `ASSERT_TAGS` does not control this `{}!`: {cause}",
                    call.place, call.name,
                ));
            }
        }
    }
    ensure!(checked.succeeded, "the build failed");
    shell::status("Found", shell::counted(count, "such call"));
    Ok(())
}
