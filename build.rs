//! Configures the examples and tests of this package, as a user's build script would.

fn main() {
    // The library has no sites. Only its own dev-dependency sets the feature, so as a dependency it
    // has no tags, and is never rebuilt for `ASSERT_TAGS`.
    #[cfg(feature = "_examples")]
    tagassert_build::configure();
}
