//! A build script that is run as Bazel and Buck run it: with few of Cargo's variables, and no
//! manifest.

use std::fs;

use testkit::{Project, Run};

const CONFIG: &str = "tags = ['always', 'slow', 'deep']
[activate]
default = ['always']
debug = ['slow']
features.deep-checks = ['deep']";

#[test]
fn the_debug_and_feature_lists_apply() {
    let project = Project::script("other_systems");
    let sandbox = std::env::temp_dir().join(format!("tagassert-sandbox-{}", std::process::id()));
    fs::create_dir_all(&sandbox).unwrap();
    fs::write(sandbox.join("assertions.toml"), CONFIG).unwrap();
    let run = |variables: &[(&str, &str)]| {
        let mut script = Run::new(&project.executable("debug"), &sandbox);
        script
            .0
            .env_clear()
            .envs(variables.iter().copied())
            .env("CARGO_PKG_NAME", "engine")
            .envs([("CARGO_MANIFEST_DIR", &sandbox), ("OUT_DIR", &sandbox)]);
        let stdout = script.ok().stdout;
        let said = stdout.lines().filter_map(|line| {
            line.strip_prefix("cargo:rustc-cfg=assert_tag=")
                .or(line.strip_prefix("cargo:warning="))
        });
        said.collect::<Vec<_>>().join(" ").replace('"', "")
    };
    assert_eq!(run(&[("OPT_LEVEL", "3")]), "always");
    assert_eq!(run(&[("OPT_LEVEL", "0")]), "always slow");
    assert_eq!(
        run(&[("OPT_LEVEL", "3"), ("CARGO_FEATURE_DEEP_CHECKS", "1")]),
        "always deep"
    );
    assert_eq!(
        run(&[("OPT_LEVEL", "3"), ("CARGO_CFG_DEBUG_ASSERTIONS", "")]),
        "always slow"
    );
    assert_eq!(
        run(&[
            ("OPT_LEVEL", "0"),
            ("CARGO_ENCODED_RUSTFLAGS", "-Cdebug-assertions=off")
        ]),
        "always"
    );
    assert_eq!(run(&[("OPT_LEVEL", "0"), ("ASSERT_TAGS", "deep")]), "deep");
    assert!(run(&[]).contains("the `debug` rules are not applied, because OPT_LEVEL is not set"));
    assert!(run(&[("OPT_LEVEL", "0"), ("ASSERT_TAGS", "dep")]).contains("`dep`"));
    // Cargo's own variables take precedence over whatever an outer build has left in the
    // environment.
    let cargo = [
        ("OPT_LEVEL", "0"),
        ("CARGO_CFG_FEATURE", ""),
        ("CARGO_FEATURE_DEEP_CHECKS", "1"),
    ];
    assert_eq!(run(&cargo), "always");
    fs::remove_dir_all(sandbox).unwrap();
}
