//! Several packages in one build.

use testkit::Project;

const LIBRARY: &str = "use tagassert::*;
    pub fn active() -> String {
        let active = tags!().iter().filter(|tag| tag.active).map(|tag| tag.name);
        active.chain(enabled!(_).then_some(\"_\")).collect::<Vec<_>>().join(\"+\")
    }
    pub fn generic<T>(_: T) -> bool { let mut ran = false; asserting!(common, { ran = true }); ran }
    #[inline] pub fn inline() -> bool { enabled!(common) }
    #[doc(hidden)] #[assertion(common)] pub fn __mark(ran: &mut bool) { *ran = true }
    #[macro_export] macro_rules! exported { () => {{ let mut ran = false; $crate::__mark(&mut ran); ran }} }";

fn library(project: &Project) {
    project.file(
        "src/lib.rs",
        format!("#![allow(unused_mut, unused_assignments)]\n{LIBRARY}"),
    );
}

fn application(project: &Project, [a, b]: [&str; 2]) {
    project.file(
        "src/main.rs",
        format!(
            "fn main() {{
                let common = {a}::active().contains(\"common\");
                assert_eq!([{a}::generic(1), {a}::inline(), {a}::exported!()], [common; 3]);
                print!(\"{{}}|{{}}|{{}}\", {a}::active(), {b}::active(), tagassert::enabled!(common));
            }}"
        ),
    );
}

#[test]
fn two_libraries_switch_separately_and_together() {
    let app = Project::new("two_app", "tags = ['common', 'only_app']");
    app.dependency("two-a = { path = '../libs/two-a' }\ntwo_b = { path = '../libs/two_b' }");
    application(&app, ["two_a", "two_b"]);
    library(&app.neighbour("../libs/two-a", "tags = ['common', 'only_a']"));
    let b = app.neighbour("../libs/two_b", "");
    library(&b);
    b.file(
        "build.rs",
        "fn main() { tagassert_build::Builder::new().tag(\"common\", \"\").tag(\"only_b\", \"\").configure() }",
    );

    for (rules, active) in [
        ("two_a::common", "common||false"),
        ("two-b::common,only_app", "|common|false"),
        ("two_app::common", "||true"),
        ("common", "common|common|true"),
        ("only_a,only_b", "only_a|only_b|false"),
        ("two-a", "common+only_a+_||false"),
        ("all,-two_a", "|common+only_b+_|true"),
    ] {
        assert_eq!(
            app.cargo("run").tags(rules).clean().stdout,
            active,
            "{rules}"
        );
    }

    assert_eq!(
        app.cargo("check").tags("two_a::comon").ok().warnings(),
        [
            "two-a@0.1.0: ASSERT_TAGS: the rule `two_a::comon` matches no tag or module; did you mean `two_a::common`?"
        ]
    );
    (app.cargo("check").tags("olny_a").ok())
        .stderr_has("two_app@0.1.0: ASSERT_TAGS: the rule `olny_a` matches no tag or module; did you mean `only_a`?");
}

#[test]
fn workspace_members_share_a_file() {
    let file = "tags = ['common']
        [activate]
        default = ['ws_b::common']
        features.extra = ['ws_a']";
    let app = Project::new("ws_app", file);
    app.edit(
        "Cargo.toml",
        "[workspace]",
        "[workspace]\nmembers = ['crates/*']",
    )
    .dependency("ws_a = { path = 'crates/ws_a' }\nws_b = { path = 'crates/ws_b' }");
    application(&app, ["ws_a", "ws_b"]);
    let script =
        "fn main() { tagassert_build::Builder::new().file(\"../../assertions.toml\").configure() }";
    library(
        app.neighbour("crates/ws_a", "")
            .file("build.rs", script)
            .manifest("[features]\nextra = []"),
    );
    library(app.neighbour("crates/ws_b", "").file("build.rs", script));
    app.neighbour("crates/ws_unbuilt", "tags = ['elsewhere']")
        .file("src/lib.rs", "mod inner {}");

    assert_eq!(app.cargo("run").clean().stdout, "|common|false");
    assert_eq!(
        app.cargo("run --features ws_a/extra").clean().stdout,
        "common+_|common|false"
    );
    app.cargo("check")
        .tags("elsewhere,ws_unbuilt::inner,.*::inner")
        .clean();
}

#[test]
fn a_rule_in_a_private_file_cannot_reach_a_dependency() {
    let app = Project::new("private_app", "activate = ['private_lib']");
    app.dependency("private_lib = { path = '../private_lib' }")
        .print_active_tags();
    app.neighbour("../private_lib", "").file("src/lib.rs", "");
    app.cargo("check")
        .ok()
        .stderr_has("the rule `private_lib` matches no tag or module");
}
