//! Reading Rust's tokens.

pub mod expr;
pub mod operators;
pub mod sighting;
#[cfg(test)]
mod tests;
pub mod tokens;
