//! Reading Rust's tokens.

pub mod calls;
pub mod expr;
pub mod operators;
pub mod sighting;
#[cfg(test)]
mod tests;
pub mod tokens;
