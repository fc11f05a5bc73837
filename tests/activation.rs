//! Enabling tags through `assertions.toml`, the profile, features, the `Builder` and `ASSERT_TAGS`,
//! in real builds.

use testkit::Project;

const FILE: &str = r#"
[tags]
bounds = "Cheap"
heap = "Costly"
"db::index" = "Nested"
unsafe = "A keyword"
"größe" = "Not ASCII"
audit = { doc = "Everything", implies = ["heap"] }

[activate]
default = ["bounds"]
debug = ["all", "-audit", "-größe"]
features.very-paranoid = ["audit"]
"#;

#[test]
fn assert_tags_replaces_or_follows_the_file() {
    let project = Project::new("act-rules", FILE);
    project
        .manifest("[features]\nvery-paranoid = []")
        .print_active_tags();
    assert_eq!(
        project.cargo("run").clean().stdout,
        "bounds heap db::index unsafe"
    );
    for (rules, active) in [
        ("", ""),
        ("db; unsafe ,", "db::index unsafe"),
        ("\"audit\"", "heap audit"),
        ("!heap +größe", "bounds db::index unsafe größe"),
        (r"(?i)GR\w+E,b*", "bounds größe"),
        (
            "act-rules,-act_rules::db::*,-audit",
            "bounds heap unsafe größe",
        ),
    ] {
        assert_eq!(
            project.cargo("run").tags(rules).clean().stdout,
            active,
            "{rules}"
        );
    }
    let output = project.cargo("run").tags("audit,-heap").ok();
    output.stderr_has("`heap` is enabled despite the rule `-heap`, because `audit` implies it");
    assert_eq!(output.stdout, "heap audit");
}

#[test]
fn profiles_and_features_choose_lists() {
    let project = Project::new("act_profiles", FILE);
    project
        .manifest("[features]\nvery-paranoid = []\nvery_paranoid = []")
        .manifest("[profile.checked]\ninherits = 'release'\ndebug-assertions = true")
        .print_active_tags();
    for (command, active) in [
        ("run --release", "bounds"),
        ("run --release --features very_paranoid", "bounds"),
        (
            "run --release --features very-paranoid",
            "bounds heap audit",
        ),
        ("run --profile checked", "bounds heap db::index unsafe"),
    ] {
        assert_eq!(project.cargo(command).clean().stdout, active, "{command}");
    }
}

#[test]
fn a_flag_overrides_the_profile_as_it_does_for_debug_assert() {
    let project = Project::new("act_flags", "activate.debug = ['all']");
    project.file(
        "src/main.rs",
        "fn main() { print!(\"{} {}\", cfg!(debug_assertions), tagassert::enabled!(_)) }",
    );
    // With `--target`, the flags do not apply to build dependencies, so those are not rebuilt.
    let run = |options, flags| {
        project
            .cargo(&format!("run --target host-tuple {options}"))
            .env("RUSTFLAGS", flags)
            .clean()
            .stdout
    };
    assert_eq!(run("--release", "-Cdebug-assertions"), "true true");
    assert_eq!(
        run("", "-Cdebug-assertions -C debug-assertions=off"),
        "false false"
    );
    assert_eq!(run("--release", "-Copt-level=0"), "true true");
    assert_eq!(run("", "-C opt-level=1"), "false false");
    let optimised = "--config profile.dev.package.act_flags.opt-level=1";
    assert_eq!(run(optimised, "-C opt-level=1"), "true true");
    project
        .cargo("check --target host-tuple")
        .env("RUSTFLAGS", "--cfg assert_tag=\"a\"")
        .ok()
        .stderr_has("name the tag in ASSERT_TAGS");
}

#[test]
fn a_cargo_that_a_build_script_started_goes_by_its_own_profile() {
    let project = Project::new("act_nested", "activate.debug = ['all']");
    project.file(
        "src/main.rs",
        "fn main() { print!(\"{}\", tagassert::enabled!(_)) }",
    );
    let nested = project
        .cargo("run --release")
        .env("CARGO_CFG_DEBUG_ASSERTIONS", "");
    assert_eq!(nested.clean().stdout, "false");
}

#[test]
fn a_builder_adds_to_the_file_in_call_order() {
    let project = Project::new("act_builder", "tags = ['not_read']");
    project
        .print_active_tags()
        .file("config/shared.toml", "tags = ['a', 'b']\nactivate = ['a']");
    project.file(
        "build.rs",
        r#"fn main() -> Result<(), tagassert_build::Error> {
            let prefix = String::from("x");
            tagassert_build::Builder::new()
                .activate("-a, b")
                .activate_if(|tag| tag.starts_with(&prefix))
                .activate("-x2")
                .file("config/shared.toml")
                .tag("x1", "One")
                .tag("x2", "Two")
                .try_configure()
        }"#,
    );
    assert_eq!(project.cargo("run").clean().stdout, "b x1");
    assert_eq!(project.cargo("run").tags("+x2").clean().stdout, "b x1 x2");
    assert_eq!(project.cargo("run").tags("a").clean().stdout, "a");

    project.file("config/shared.toml", "tags = ['a', 'b', 'x2']");
    project
        .cargo("run")
        .fails()
        .stderr_has("build.rs:9:18: the tag `x2` is also declared at config/shared.toml:1:19");
}

#[test]
fn the_cfg_is_public_and_checked() {
    let project = Project::new("act_cfg", "tags = ['heap', 'db::index']");
    project.dependency("cfg-if = '1'").file(
        "src/main.rs",
        r#"fn main() {
            cfg_if::cfg_if! {
                if #[cfg(assert_tag = "db::index")] { print!("index") } else { print!("plain") }
            }
        }"#,
    );
    assert_eq!(project.cargo("run").clean().stdout, "plain");
    assert_eq!(project.cargo("run").tags("db").clean().stdout, "index");
    project.edit("src/main.rs", "db::index", "haep");
    project
        .cargo("check")
        .ok()
        .stderr_has("unexpected `cfg` condition value: `haep`");
}

#[test]
fn the_example_shows_which_checks_are_on() {
    let run = |rules| {
        let cargo = testkit::Run::new(env!("CARGO").as_ref(), testkit::checkout());
        cargo
            .args(["run", "--release", "--example", "heap"])
            .tags(rules)
            .clean()
    };
    run("heap")
        .stdout_has("bounds  off")
        .stdout_has("heap    always")
        .stdout_has("A Heap is 24 bytes");
    run("shadow")
        .stdout_has("heap    off")
        .stdout_has("A Heap is 48 bytes");
}
