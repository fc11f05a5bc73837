//! The subcommands. Each has a module with its name, except that `try`, a keyword, is in [`trial`].

pub(crate) mod check;
pub(crate) mod cover;
pub(crate) mod init;
pub(crate) mod list;
pub(crate) mod migrate;
pub(crate) mod trial;
