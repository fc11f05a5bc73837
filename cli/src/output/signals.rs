//! Catches the signals that stop a command, so that a subcommand can report or clean up.

use std::process::{Child, Command, ExitStatus};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result};
use signal_hook::consts::SIGINT;

pub(crate) struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// From now on, Ctrl-C does not end this process. The terminal sends the signal to the child
    /// processes too, so this process only has to outlive them.
    pub(crate) fn catch() -> Result<Self> {
        let flag = Arc::default();
        signal_hook::flag::register(SIGINT, Arc::clone(&flag)).context("cannot handle Ctrl-C")?;
        Ok(Self(flag))
    }

    pub(crate) fn was_received(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Runs `command` to completion. SIGTERM is sent to only one process, so this passes it on, and
    /// counts it as an interrupt.
    #[cfg(unix)]
    pub(crate) fn run(&self, command: &mut Command) -> Result<ExitStatus> {
        use nix::sys::signal::{self, Signal};
        use nix::unistd::Pid;
        use signal_hook::consts::{SIGCHLD, SIGTERM};
        use signal_hook::iterator::Signals;

        let mut signals = Signals::new([SIGCHLD, SIGTERM]).context("cannot handle signals")?;
        let mut child = spawn(command)?;
        loop {
            if let Some(status) = child.try_wait()? {
                return Ok(status);
            }
            if signals.wait().any(|signal| signal == SIGTERM) {
                self.0.store(true, Ordering::Relaxed);
                signal::kill(Pid::from_raw(child.id().cast_signed()), Signal::SIGTERM)?;
            }
        }
    }

    /// Runs `command` to completion.
    #[cfg(not(unix))]
    #[expect(clippy::unused_self, reason = "Unix needs it")]
    pub(crate) fn run(&self, command: &mut Command) -> Result<ExitStatus> {
        Ok(spawn(command)?.wait()?)
    }
}

fn spawn(command: &mut Command) -> Result<Child> {
    let child = command.spawn();
    child.with_context(|| format!("cannot run {}", command.get_program().display()))
}
