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
    app.cargo("check").tags("olny_a").ok()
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
        .tags("elsewhere,els*,e.+e,ws_unbuilt::inner,ws_unbuilt::.*r")
        .clean();
    // No member reads another's source.
    app.cargo("check")
        .tags(".*::inner")
        .ok()
        .stderr_has("If it is for another package, start it with `that_package::`");
}

#[test]
fn a_rule_in_a_private_file_cannot_reach_a_dependency() {
    let app = Project::new("private_app", "activate = ['private_lib']");
    app.dependency("private_lib = { path = '../private_lib' }")
        .print_active_tags();
    app.neighbour("../private_lib", "").file("src/lib.rs", "");
    app.cargo("check")
        .ok()
        .stderr_has("the rule `private_lib` matches no tag or module; it names another package, and only ASSERT_TAGS applies to dependencies");
}

#[test]
fn a_packages_own_variable_comes_last_and_rebuilds_only_its_dependents() {
    let app = Project::new("own_app", "tags = ['common']");
    app.dependency("own-a = { path = 'own-a' }\nown_b = { path = 'own_b' }");
    application(&app, ["own_a", "own_b"]);
    library(&app.neighbour("own-a", "tags = ['common', 'x', 'y']\nactivate = ['y']"));
    library(&app.neighbour("own_b", "tags = ['common', 'only_b']"));
    let run = |own: &str| app.cargo("run").env("ASSERT_TAGS_OWN_A", own);

    assert_eq!(run("+x").clean().stdout, "x+y||false");
    let output = run("x").clean();
    output
        .stderr_has("Compiling own_app")
        .stderr_lacks("Compiling own_b");
    assert_eq!(output.stdout, "x||false");
    assert_eq!(
        run("+x").tags("common").clean().stdout,
        "common+x|common|true"
    );
    assert_eq!(run("x").tags("+common").clean().stdout, "x|common|true");
    assert_eq!(run("").tags("common").clean().stdout, "|common|true");
    run("only_b")
        .ok()
        .stderr_has("own-a@0.1.0: ASSERT_TAGS_OWN_A: the rule `only_b` matches no tag or module");
    run("(x")
        .fails()
        .stderr_has("ASSERT_TAGS_OWN_A: in the rule `(x`");
}

#[test]
fn a_rule_may_be_for_another_version_until_that_drops_the_tag() {
    let app = Project::new("versions_app", "");
    app.dependency("old = { package = 'versions_lib', path = '../1/versions_lib' }")
        .dependency("new = { package = 'versions_lib', path = '../2/versions_lib' }")
        .print_active_tags();
    app.neighbour("../1/versions_lib", "")
        .file("src/lib.rs", "");
    let new = app.neighbour("../2/versions_lib", "tags = ['fresh']");
    new.edit("Cargo.toml", "0.1.0", "0.2.0")
        .file("src/lib.rs", "");
    let check = || app.cargo("check").tags("fresh,versions_lib::fresh");
    check().clean();

    new.file("assertions.toml", "tags = ['renamed']");
    check()
        .ok()
        .stderr_has("versions_app@0.1.0: ASSERT_TAGS: the rule `fresh` matches no tag")
        .stderr_has(
            "versions_lib@0.1.0: ASSERT_TAGS: the rule `versions_lib::fresh` matches no tag",
        );
}

#[test]
fn a_warning_ends_once_another_package_declares_the_tag() {
    let app = Project::new("declares_app", "");
    app.dependency("in_file = { path = 'in_file' }\nin_code = { path = 'in_code' }")
        .print_active_tags();
    let in_file = app.neighbour("in_file", "");
    let in_code = app.neighbour("in_code", "");
    let script =
        |calls| format!("fn main() {{ tagassert_build::Builder::new(){calls}.configure() }}");
    in_file.file("src/lib.rs", "");
    in_code.file("src/lib.rs", "").file("build.rs", script(""));
    let check = || app.cargo("check").tags("first,second");
    check()
        .ok()
        .stderr_has("the rule `first`")
        .stderr_has("the rule `second`");

    in_file.file("assertions.toml", "tags = ['first']");
    check()
        .ok()
        .stderr_lacks("the rule `first`")
        .stderr_has("the rule `second`");
    in_code.file("build.rs", script(".tag(\"second\", \"\")"));
    check().clean();
}

#[test]
fn a_rule_triggers_a_warning_once_the_lock_file_no_longer_excuses_it() {
    let app = Project::new("locked_app", "");
    app.dependency("middle = { path = '../middle' }")
        .print_active_tags();
    app.neighbour("../locked_lib", "tags = ['deep']")
        .file("src/lib.rs", "");
    let middle = "[package]\nname = 'middle'\nedition = '2024'\n[workspace]\n";
    let dependency = "[dependencies]\nlocked_lib.path = '../locked_lib'";
    app.file("../middle/src/lib.rs", "")
        .file("../middle/Cargo.toml", [middle, dependency].concat());
    app.cargo("check").tags("deep").clean();
    app.file("../middle/Cargo.toml", middle);
    app.cargo("check")
        .tags("deep")
        .ok()
        .stderr_has("the rule `deep` matches no tag");
}

/// The files of the other projects are named pipes, which reveal whether anything opens them.
#[cfg(unix)]
#[test]
fn no_file_of_another_project_is_opened() {
    use std::sync::mpsc;

    let app = Project::new("private_reads", "");
    app.dependency("reads_lib = { path = '../libs/reads_lib' }\n# old = { path = '../other' }")
        .print_active_tags();
    app.neighbour("../libs/reads_lib", "")
        .file("src/lib.rs", "");
    let (sender, opened) = mpsc::channel();
    for dir in ["../other", "../libs/other", "vendor/other"] {
        for file in ["Cargo.lock", "Cargo.toml", "assertions.toml", "build.rs"] {
            let path = app
                .file(&format!("{dir}/.keep"), "")
                .dir
                .join(dir)
                .join(file);
            let sender = sender.clone();
            app.command("mkfifo", "").args([&path]).ok();
            std::thread::spawn(move || {
                while let Ok(_pipe) = std::fs::File::create(&path) {
                    sender.send(path.clone()).unwrap();
                }
            });
        }
    }
    let output = app.cargo("check").tags("haep,hea*").ok();
    output.stderr_has("reads_lib@0.1.0: ASSERT_TAGS: the rule `haep`");
    assert_eq!(opened.try_recv().ok(), None);
    app.read("../other/Cargo.lock");
    assert!(opened.recv().unwrap().ends_with("other/Cargo.lock"));
}

#[test]
fn without_the_project_a_warning_says_how_to_qualify_the_rule() {
    let app = Project::new("lost_app", "tags = ['mine']");
    app.dependency("lost_lib = { path = '../lost_lib' }")
        .print_active_tags();
    app.neighbour("../lost_lib", "").file("src/lib.rs", "");
    let check = |rules| app.cargo("check").env("PWD", "/").tags(rules);
    check("mine")
        .ok()
        .stderr_has("start it with `that_package::`");
    check("lost_app::mine").clean();
}

#[test]
fn manifests_are_read_however_they_are_spelt() {
    let project = Project::new("spelt_app", "");
    project
        .edit("Cargo.toml", "2024", "2021")
        .edit("Cargo.toml", "[dependencies]\ntagassert = {", "[dependencies]\nspelt_lib = { 'path' = '../other' }\n[dev_dependencies]\nta = { package = 'tagassert',")
        .file("src/lib.rs", "#[cfg(test)] #[ta::requires(true, true)] #[test] fn checked() {}");
    project
        .neighbour("../other", "tags = ['deep']")
        .edit(
            "Cargo.toml",
            "[package]\nname = \"other\"",
            "[ package ]\n\"name\" = 'spelt_lib'",
        )
        .file("src/lib.rs", "");
    let output = project.cargo("test --lib").tags("deep").ok();
    output.stderr_lacks("deep");
}
