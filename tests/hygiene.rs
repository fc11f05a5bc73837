//! The macros work wherever users write them, and add no warning.

use testkit::Project;

#[test]
fn renamed_without_the_prelude_and_under_pedantic_lints() {
    let project = Project::new("hygiene", "tags = ['heap', 'unsafe']");
    project
        .edit(
            "Cargo.toml",
            "tagassert = {",
            "ta = { package = 'tagassert',",
        )
        .file("src/lib.rs", include_str!("fixtures/hygiene.rs"));
    for rules in [
        "",
        "all",
        "all=warn",
        "all=abort",
        "heap,hygiene$",
        "all@asleep",
        "heap@asleep,hygiene=warn,hygiene$@asleep",
        "hygiene=warn,hygiene$",
    ] {
        // The fixture's checks in const code warn that they cannot be woken.
        let allowed = if rules.contains("@asleep") {
            "-A deprecated"
        } else {
            ""
        };
        project
            .cargo(&format!("clippy -- {allowed}"))
            .tags(rules)
            .clean();
    }
    for rules in ["", "all", "hygiene$"] {
        project
            .cargo("test --doc")
            .tags(rules)
            .clean()
            .stdout_has("1 passed");
    }
    project.edit("assertions.toml", "tags", "typecheck = true\ntags");
    project.cargo("clippy").clean();
}

#[test]
fn a_name_inherited_from_the_workspace_is_found() {
    let project = Project::new("hygiene_inherited", "");
    project
        .edit(
            "Cargo.toml",
            "[dependencies]\ntagassert = {",
            "[dependencies]\nmy-checks.workspace = true\n\
             [workspace.dependencies]\nmy-checks = { package = 'tagassert',",
        )
        .file(
            "src/main.rs",
            "#[my_checks::assertion(_)] fn main() { print!(\"ran\") }",
        );
    assert_eq!(
        project
            .cargo("run")
            .tags("hygiene_inherited$")
            .clean()
            .stdout,
        "ran"
    );
}

#[test]
fn edition_2015_and_an_old_rust_version_work() {
    let project = Project::new("hygiene_2015", "tags = ['heap']");
    project
        .edit("Cargo.toml", "\"2024\"", "'2015'\nrust-version = '1.61'")
        .file(
            "src/main.rs",
            "#[macro_use] extern crate tagassert;
        mod inner {
            #[tagassert::assertion(_)]
            pub fn check(async: u32) { tag_assert!(_, async == 2, \"got {}\", async); }
        }
        fn main() { tag_assert!(heap, enabled!(heap)); inner::check(1); }",
        );
    project.cargo("run").clean();
    project
        .cargo("run")
        .tags("heap,hygiene_2015::inner")
        .fails()
        .stderr_has("right: 2\ngot 1");
    project.edit("src/main.rs", "(heap,", "(haep,");
    project
        .cargo("check")
        .fails()
        .stderr_has("did you mean `heap`?");
}

#[test]
fn rustfmt_formats_the_calls() {
    let project = Project::new("hygiene_fmt", "");
    project.file(
        "src/main.rs",
        "fn main(){tag_assert!(_&&!db::index,a<b);asserting!(a||1,{f( );});}",
    );
    project.cargo("fmt").ok();
    assert_eq!(
        project.read("src/main.rs"),
        "fn main() {\n    tag_assert!(_ && !db::index, a < b);\n    asserting!(a || 1, {\n        f();\n    });\n}\n"
    );
}
