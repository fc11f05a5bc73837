//! Tests of `cargo tagassert list`.

mod common;

use common::tagassert;
use serde_json::{Value, json};
use testkit::Project;

const DOC: &str = "a \"b\" | <c>\n\u{1b}[31m";

fn project(name: &str) -> Project {
    let file = "[tags]\nheap = \"a \\\"b\\\" | <c>\\n\\u001b[31m\"\nidle = ''\n\
                [activate]\ndebug = ['heap=warn']\nfeatures.more = ['idle']";
    let app = Project::new(name, file);
    app.dependency(&format!("{name}-dep = {{ path = '../{name}-dep' }}"))
        .manifest("[features]\nmore = []");
    app.file(
        "src/main.rs",
        r#"#![allow(unused)]
        use tagassert::*;
        #[cfg(assert_tag = "heap")] struct Gated;
        #[scope(heap)] mod scoped { fn f() { tagassert::tag_assert!(_, true); } }
        mod inner { fn f() { tagassert::tag_assert!(_, true); } }
        // tag_assert!(idle, true)
        fn main() { asserting!(heap, { tag_assert!(_ && heap, true) }); }"#,
    );
    let dep = app.neighbour(&format!("../{name}-dep"), "");
    dep.file("src/lib.rs", "pub const ON: bool = tagassert::enabled!(coded);").file(
        "build.rs",
        "fn main() {\ntagassert_build::Builder::new().tag(\"coded\", \"\")\n.activate_if(|_| true).configure() }",
    );
    app
}

#[test]
fn json_reports_what_the_build_decided() {
    let app = project("list_json");
    let list = |options: &str, rules: &str| -> Value {
        let output = tagassert(&app, &format!("list --format json {options}"))
            .tags(rules)
            .clean();
        serde_json::from_str(&output.stdout).unwrap()
    };
    let found = list("", "+list_json::inner=abort");
    let module_rule = json!({
        "rule": "+list_json::inner=abort", "active": true, "mode": "abort", "when": "always", "origin": "ASSERT_TAGS",
    });
    let module = json!({ "name": "list_json::inner", "active": true, "mode": "abort", "when": "always", "sites": 1 });
    let expected = json!({
        "name": "list_json",
        "version": "0.1.0",
        "tags": [
            {
                "name": "heap", "doc": DOC, "active": true, "mode": "warn", "typecheck": false,
                "cfg": "assert_tag=\"heap\"", "sites": 4, "when": "always", "stateless": false, "operands": true, "unused": false,
                "rule": "heap=warn", "origin": "assertions.toml:5:10",
            },
            {
                "name": "idle", "doc": "", "active": false, "mode": "panic", "typecheck": false,
                "cfg": "assert_tag=\"idle\"", "sites": 0, "when": "always", "stateless": false, "operands": true, "unused": true,
                "rule": null, "origin": null,
            },
        ],
        "modules": { "on": "some", "sites": 1, "rules": [module_rule], "list": [module] },
    });
    assert_eq!(found["packages"][0], expected);
    assert_eq!(found["packages"][1]["name"], "list_json-dep");
    let coded = &found["packages"][1]["tags"][0];
    assert_eq!(
        [&coded["rule"], &coded["origin"], &coded["sites"]],
        [&json!("activate_if"), &json!("build.rs:3:2"), &json!(1)]
    );

    let tags = &list("--release --features more", "-coded")["packages"][0]["tags"];
    assert_eq!([&tags[0]["active"], &tags[1]["active"]], [false, true]);
}

#[test]
fn the_table_and_the_exit_status() {
    let app = project("list_table");
    let output = tagassert(&app, "list")
        .tags("heap,coded,list_table::inner")
        .clean();
    testkit::assert_snapshot("cli/tests/fixtures/list.txt", &output.stdout);
    tagassert(&app, "list --format markdown")
        .clean()
        .stdout_has(r#"a \"b\" \| \<c\><br> \[31m"#);

    let output = tagassert(&app, "list").tags("coded,haep").fails();
    assert_eq!(output.status.code(), Some(1));
    output
        .stderr_has("error: the rule `haep` in ASSERT_TAGS matches no tag")
        .stderr_lacks("`coded`");

    let forced = || {
        tagassert(&app, "list")
            .env("CARGO_TERM_COLOR", "auto")
            .env("CLICOLOR_FORCE", "1")
    };
    assert!(forced().env("NO_COLOR", "").ok().stdout.contains('\u{1b}'));
    assert!(!forced().env("NO_COLOR", "1").ok().stdout.contains('\u{1b}'));

    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut closed = tagassert(&app, "list");
    closed.0.stdout(writer);
    closed.ok().stderr_lacks("panicked");

    assert_eq!(
        tagassert(&app, "list --format yaml").fails().status.code(),
        Some(2)
    );
    app.file("src/main.rs", "fn main() { broken }");
    tagassert(&app, "list")
        .fails()
        .stdout_has("heap")
        .stderr_has("the build failed");
}

#[test]
fn a_package_without_tagassert_is_told_where_to_start_before_any_build() {
    let project = Project::plain("list_plain");
    project.file("src/lib.rs", "");
    for (command, build) in [("list", "Finished"), ("check", "Resolving")] {
        let output = tagassert(&project, command).fails();
        output.stderr_has("run `cargo tagassert init`");
        let (before, _) = output.stderr.split_once(build).unwrap();
        assert!(before.starts_with("note: no selected package"), "{before}");
        for advice in ["try", "cover", "migrate --keep-names"] {
            assert!(
                before.contains(&format!("`cargo tagassert {advice}`")),
                "{before}"
            );
        }
    }
}

#[test]
fn the_page_of_our_own_tags_is_current() {
    let ours = Project {
        name: "tagassert".into(),
        dir: testkit::checkout().into(),
    };
    let page = tagassert(
        &ours,
        "list -p tagassert-examples --all-targets --format markdown",
    )
    .clean()
    .stdout;
    testkit::assert_snapshot("docs/tags.md", &page);
}

#[test]
fn a_packages_variable_must_name_a_package_and_match_in_it() {
    let app = project("list_vars");
    let list = |name, rules| tagassert(&app, "list").env(name, rules);
    list("ASSERT_TAGS_LIST_VARS_DEP", "coded")
        .clean()
        .stdout_has("coded  ASSERT_TAGS_LIST_VARS_DEP");
    list("ASSERT_TAGS_LIST_VARS_DEP", "heap").fails()
        .stderr_has("error: the rule `heap` in ASSERT_TAGS_LIST_VARS_DEP matches no tag or module of its package");
    let error = "ASSERT_TAGS_LIST_VAR names no package that uses tagassert; did you mean `ASSERT_TAGS_LIST_VARS`?";
    list("ASSERT_TAGS_LIST_VAR", "heap")
        .fails()
        .stderr_has(error);
    app.file(".cargo/config.toml", "env.ASSERT_TAGS_LIST_VAR = 'heap'");
    tagassert(&app, "list").fails().stderr_has(error);
}

#[test]
fn a_dev_dependencys_tag_is_no_typo() {
    let app = Project::new("list_dev", "");
    app.manifest("[dev-dependencies]\nlist_dev_dep.path = '../list_dev_dep'")
        .print_active_tags();
    app.neighbour("../list_dev_dep", "tags = ['deep']")
        .file("src/lib.rs", "");
    tagassert(&app, "list")
        .tags("deep")
        .ok()
        .stderr_has("`deep` matches only a dev-dependency; pass `--all-targets`");
    tagassert(&app, "list --all-targets")
        .tags("deep")
        .clean()
        .stdout_has("deep  on");
}

#[test]
fn a_stale_warning_does_not_decide_the_exit_status() {
    let app = Project::new("list_stale", "");
    app.dependency("list_stale_dep.path = '../list_stale_dep'")
        .file("src/lib.rs", "");
    // The build script does not watch a file that it names.
    let dep = app.neighbour("../list_stale_dep", "");
    dep.edit("build.rs", "fn main() {", "fn main() { _ = \"src/lib.rs\";")
        .file("src/lib.rs", "mod tree {}");
    let list = |rule| tagassert(&app, "list").env("ASSERT_TAGS_LIST_STALE_DEP", rule);
    list("list_stale_dep::tree").ok();
    dep.edit("src/lib.rs", "tree", "btree");
    list("list_stale_dep::tree")
        .fails()
        .stderr_has("error: the rule `list_stale_dep::tree`");

    list("list_stale_dep::heap").fails();
    dep.edit("src/lib.rs", "btree", "heap");
    list("list_stale_dep::heap").ok();
}

#[test]
fn each_module_with_checks_has_its_state_and_count() {
    let project = Project::new("list_modules", "");
    let site = "const _: bool = tagassert::enabled!(_);";
    project
        .file(
            "src/lib.rs",
            format!("mod a; mod b {{ {site} {site} }} mod c {{}}"),
        )
        .file("src/a.rs", format!("{site} mod r#in {{ {site} }}"));
    tagassert(&project, "list")
        .tags("list_modules::a=warn@asleep,-list_modules::a::in")
        .ok()
        .stdout_has(
            "1 of 4 module checks enabled\n\
         MODULE               STATE  MODE  WHEN    CHECKS\n\
         list_modules::a      on     warn  asleep  1\n\
         list_modules::a::in  off                  1\n\
         list_modules::b      off                  2\n",
        );
}
