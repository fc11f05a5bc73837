//! The terminal, signals and child processes.

pub(crate) mod child;
pub(crate) mod columns;
pub(crate) mod shell;
pub(crate) mod signals;
