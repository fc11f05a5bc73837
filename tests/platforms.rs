//! Targets whose programs cannot be run here are at least compiled.

use testkit::Project;

#[test]
#[ignore = "needs the source of `std`; .ci/platforms runs it"]
fn every_form_compiles_without_a_warning() {
    let project = Project::new("platforms", "stateless = true\ntags = ['heap', 'unsafe']");
    project
        .edit(
            "Cargo.toml",
            "tagassert = {",
            "ta = { package = 'tagassert',",
        )
        .file("src/lib.rs", include_str!("fixtures/hygiene.rs"))
        .edit(
            "src/lib.rs",
            "#![forbid",
            "#![allow(deprecated)]\n#![forbid",
        );
    for target in [
        "aarch64-apple-darwin",
        "aarch64-linux-android",
        "i686-unknown-linux-gnu",
        "wasm32-unknown-unknown",
    ] {
        for rules in ["all", "all=warn@asleep"] {
            project
                .cargo("check")
                .target(target, "std,panic_abort")
                .tags(rules)
                .clean();
        }
    }
}
