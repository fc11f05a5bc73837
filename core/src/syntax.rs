//! Reading Rust's tokens. The same files are compiled for two libraries with one interface.
//!
//! The macros use the compiler's, so that no user has to build `proc_macro2`. It works only inside
//! a macro, so the command and the tests use `proc_macro2`.

#[cfg(test)]
mod tests;

/// For `proc_macro`.
#[path = "syntax"]
pub mod compiler {
    extern crate proc_macro as library;

    pub mod expr;
    pub mod operators;
    pub mod sighting;
    pub mod tokens;
}

/// For `proc_macro2`.
#[cfg(any(test, feature = "command"))]
#[path = "syntax"]
#[expect(clippy::duplicate_mod, reason = "once for each library")]
pub mod standalone {
    use proc_macro2 as library;

    pub mod expr;
    pub mod operators;
    pub mod sighting;
    pub mod tokens;
}
