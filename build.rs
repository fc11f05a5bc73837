//! Compiles the counters in for `cargo tagassert cover`, and configures this package's doctests.

use std::env;

fn main() {
    println!("cargo:rerun-if-env-changed=TAGASSERT_COVER");
    println!("cargo:rustc-check-cfg=cfg(tagassert_cover, tagassert_beside_try)");
    let is_set = |name: &str| env::var_os(name).is_some();
    if is_set("TAGASSERT_COVER") && (is_set("CARGO_CFG_UNIX") || is_set("CARGO_CFG_WINDOWS")) {
        println!("cargo:rustc-cfg=tagassert_cover");
    }

    // The library has no sites. Only its own dev-dependency sets the feature, so as a dependency it
    // has no tags, and is never rebuilt for `ASSERT_TAGS`.
    #[cfg(feature = "_examples")]
    tagassert_build::configure();
}
