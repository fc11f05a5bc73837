//! Inspects Rust code as tokens, without a full parser. The macros, the build script and the
//! command all use these modules.

pub mod calls;
pub mod expr;
pub mod operators;
pub mod sighting;
#[cfg(test)]
mod tests;
pub mod tokens;
