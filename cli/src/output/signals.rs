//! Catches Ctrl-C, so that a subcommand can clean up. The terminal sends the signal to the child
//! processes too, so this process only has to outlive them.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result};
use signal_hook::consts::SIGINT;

pub(crate) struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// From now on, Ctrl-C does not end this process.
    pub(crate) fn catch() -> Result<Self> {
        let flag = Arc::default();
        signal_hook::flag::register(SIGINT, Arc::clone(&flag)).context("cannot handle Ctrl-C")?;
        Ok(Self(flag))
    }

    pub(crate) fn was_received(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
