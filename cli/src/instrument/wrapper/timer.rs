//! Measures the CPU time of the programs that Cargo runs, without that of Cargo and the compiler.
//!
//! A link to this program serves as Cargo's *runner*, so Cargo starts each test and each program
//! through it. The link's name tells the program what to do.

use std::path::{Path, PathBuf};
use std::process::{self, Command, ExitCode};
use std::time::Duration;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use tagassert_core::files;

use crate::cargo::build_dir;
use crate::cargo::config::{self, Config};
use crate::instrument::job::Settings;
use crate::output::child;
use crate::output::signals::Interrupt;

pub(super) const NAME: &str = "tagassert-timer";

/// Makes `cargo` run its programs for `targets` through the timer. `dir` is our target directory.
pub(in crate::instrument) fn install(
    cargo: &mut Command,
    dir: &Path,
    targets: &[String],
    config: &Config,
) -> Result<()> {
    children_time()?;
    for target in config
        .keys
        .build_target_for_config(targets.iter().map(String::as_str))?
    {
        let triple = match target.triple() {
            "host-tuple" => config.keys.host_triple()?,
            triple => triple,
        };
        ensure!(
            config.keys.runner(triple)?.is_none(),
            "`--budget` cannot time a program that has a runner; remove `target.{triple}.runner` from \
             Cargo's configuration for this run"
        );
        cargo.env(
            config::variable_for(&format!("target.{triple}.runner")),
            NAME,
        );
    }
    // Cargo would split a path at its spaces, so the runner has to be on the search path.
    let link = super::link_as(NAME, dir)?;
    let path = env::var_os("PATH").unwrap_or_default();
    cargo.env(
        "PATH",
        env::join_paths(env::split_paths(&path).chain([link.with_file_name("")]))?,
    );
    Ok(())
}

pub(super) fn run(settings: &Settings) -> Result<ExitCode> {
    let mut words = env::args_os().skip(1);
    let mut program = Command::new(words.next().context("the timer needs a program")?);
    // If the program runs Cargo, this timer includes what that runs.
    for (name, _) in env::vars_os().filter(|(_, value)| value == NAME) {
        program.env_remove(name);
    }
    // `cargo run` has become this process, so its compilers count among our children.
    let before = children_time()?;
    let status = Interrupt::catch()?.run(program.args(words))?;
    let time = children_time()?.saturating_sub(before);
    build_dir::write(
        &dir(settings).join(process::id().to_string()),
        &time.as_nanos().to_string(),
    )?;
    Ok(child::exit_code(status))
}

/// Returns the time of all the programs in this run.
pub(in crate::instrument) fn total(settings: &Settings) -> Duration {
    let read = |path: &PathBuf| fs::read_to_string(path).ok()?.parse::<u64>().ok();
    Duration::from_nanos(
        files::under(&dir(settings), &|_| false)
            .iter()
            .filter_map(read)
            .sum(),
    )
}

fn dir(settings: &Settings) -> PathBuf {
    settings.run_dir().join("times")
}

/// Returns the CPU time of the descendants of this process that have ended.
#[cfg(unix)]
fn children_time() -> Result<Duration> {
    use nix::sys::resource::{UsageWho, getrusage};
    use nix::sys::time::TimeValLike;

    let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    let time = usage.user_time() + usage.system_time();
    Ok(Duration::from_micros(time.num_microseconds().try_into()?))
}

#[cfg(not(unix))]
fn children_time() -> Result<Duration> {
    anyhow::bail!("`--budget` needs Linux, macOS or another Unix; its rules then work everywhere")
}
