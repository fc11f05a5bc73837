//! `#[assertion]` works on every kind of function, however it is called.

use testkit::Project;

#[test]
fn all_run_or_none_does() {
    let source = include_str!("fixtures/assertion_functions.rs");
    let project = Project::new("assertion_fns", "tags = ['on']");
    project.file("src/main.rs", source);
    assert_eq!(project.cargo("run").tags("on").clean().stdout, "9");
    assert_eq!(project.cargo("run").clean().stdout, "0");

    project.file(
        "src/main.rs",
        source.replace("#[assertion(on)]", "#[assertion(_)]"),
    );
    assert_eq!(
        project.cargo("run").tags("assertion_fns$").clean().stdout,
        "9"
    );
    assert_eq!(
        project
            .cargo("run")
            .tags("all,-assertion_fns$")
            .clean()
            .stdout,
        "0"
    );
}
