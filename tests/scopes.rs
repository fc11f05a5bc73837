//! What `_` means inside scopes.

use testkit::Project;

#[test]
fn scopes_are_lexical() {
    let project = Project::new("scopes", "tags = ['on', 'off']");
    project.file("src/lib.rs", include_str!("fixtures/scopes.rs"));
    for rules in ["on", "all,-off", "on,scopes$"] {
        project
            .cargo("test --lib")
            .tags(rules)
            .clean()
            .stdout_has("ok. 8 passed");
    }
}

#[test]
fn scopes_nest_deeply() {
    let open = "#[tagassert::scope(_ && on)] pub mod m {".repeat(30);
    let project = Project::new("scopes_deep", "tags = ['on']");
    project.file(
        "src/main.rs",
        format!(
            "#[tagassert::scope(1)] mod m {{ {open} pub const ON: bool = tagassert::enabled!(_); {} }}
            fn main() {{ print!(\"{{}}\", {}ON) }}",
            "}".repeat(30),
            "m::".repeat(31),
        ),
    );
    assert_eq!(project.cargo("run").tags("on").clean().stdout, "true");
    assert_eq!(project.cargo("run").clean().stdout, "false");
}
