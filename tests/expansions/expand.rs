//! A library's source after macro expansion, as rustc prints it.

use serde_json::Value;
use testkit::Project;

/// The expansion of `src/lib.rs` under `rules`, which must compile without a warning.
///
/// Printing it takes an unstable flag. `RUSTC_BOOTSTRAP` would make Cargo rebuild the dependencies
/// that all tests share, so this calls rustc itself, with what Cargo reports of an ordinary build.
pub(crate) fn library(project: &Project, rules: &str) -> String {
    let check = project.cargo("check --lib --message-format json");
    let output = check.tags(rules).clean();
    let mut rustc = project
        .command(
            "rustc",
            "src/lib.rs --edition 2024 --crate-type lib -Zunpretty=expanded",
        )
        .args(["--crate-name", &project.name, "-L"])
        .args([testkit::target_dir().join("debug/deps")])
        .env("RUSTC_BOOTSTRAP", "1")
        .env("CARGO_PKG_NAME", &project.name);
    for line in output.stdout.lines() {
        let message: Value = serde_json::from_str(line).unwrap();
        assert_ne!(message["reason"], "compiler-message", "{line}");
        if message["target"]["name"] == "tagassert" {
            let library = text(&message["filenames"][0]);
            rustc = rustc.args(["--extern", &format!("tagassert={library}")]);
        } else if message["env"][0][0] == "TAGASSERT_TABLE" {
            rustc = rustc
                .env("TAGASSERT_TABLE", text(&message["env"][0][1]))
                .env("OUT_DIR", text(&message["out_dir"]));
            for cfg in message["cfgs"].as_array().unwrap() {
                rustc = rustc.args(["--cfg", text(cfg)]);
            }
        }
    }
    rustc.ok().stdout
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}
