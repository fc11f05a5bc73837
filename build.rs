//! Configures the examples and tests of this package, as a user's build script would.

fn main() {
    // The library has no sites. As a dependency it stays silent, and so is never rebuilt for
    // `ASSERT_TAGS`.
    if option_env!("CARGO_PRIMARY_PACKAGE").is_some() {
        tagassert_build::configure();
    }
}
