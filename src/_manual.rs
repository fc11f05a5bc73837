//! The manual. Start with the [`tutorial`], then read the [`concepts`].
//!
//! [`recipes`] answers common questions, and [`limitations`] lists rare cases with their
//! workarounds.

// The pages are the files in `docs/`, which define their links as paths, for GitHub. Markdown uses
// the first definition of a link, so `links.md` comes before each page and redefines them for
// rustdoc. `tests/manual.rs` generates that file.

#[doc = include_str!("_manual/links.md")]
#[doc = include_str!("../docs/activation.md")]
pub mod activation {}

#[doc = include_str!("_manual/links.md")]
#[doc = include_str!("../docs/adopting.md")]
pub mod adopting {}

#[doc = include_str!("_manual/links.md")]
#[doc = include_str!("../docs/command.md")]
pub mod command {}

#[doc = include_str!("_manual/links.md")]
#[doc = include_str!("../docs/concepts.md")]
pub mod concepts {}

#[doc = include_str!("_manual/links.md")]
#[doc = include_str!("../docs/configuration.md")]
pub mod configuration {}

#[doc = include_str!("_manual/links.md")]
#[doc = include_str!("../docs/contracts.md")]
pub mod contracts {}

#[doc = include_str!("_manual/links.md")]
#[doc = include_str!("../docs/cover.md")]
pub mod cover {}

#[doc = include_str!("_manual/links.md")]
#[doc = include_str!("../docs/failures.md")]
pub mod failures {}

#[doc = include_str!("_manual/links.md")]
#[doc = include_str!("../docs/limitations.md")]
pub mod limitations {}

#[doc = include_str!("_manual/links.md")]
#[doc = include_str!("../docs/macros.md")]
pub mod macros {}

#[doc = include_str!("_manual/links.md")]
#[doc = include_str!("../docs/performance.md")]
pub mod performance {}

#[doc = include_str!("_manual/links.md")]
#[doc = include_str!("../docs/perl.md")]
pub mod perl {}

#[doc = include_str!("_manual/links.md")]
#[doc = include_str!("../docs/production.md")]
pub mod production {}

#[doc = include_str!("_manual/links.md")]
#[doc = include_str!("../docs/recipes.md")]
pub mod recipes {}

#[doc = include_str!("_manual/links.md")]
#[doc = include_str!("../docs/scopes.md")]
pub mod scopes {}

#[doc = include_str!("_manual/links.md")]
#[doc = include_str!("../docs/tags.md")]
pub mod tags {}

#[doc = include_str!("_manual/links.md")]
#[doc = include_str!("../docs/try.md")]
pub mod r#try {}

#[doc = include_str!("_manual/links.md")]
#[doc = include_str!("../docs/tutorial.md")]
pub mod tutorial {}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
