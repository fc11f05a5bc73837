//! `tags!` and `tags_doc!`.

use testkit::Project;

fn page(project: &Project, rules: Option<&str>) -> String {
    let cargo = project
        .cargo("doc --no-deps")
        .env("RUSTDOCFLAGS", "-D warnings");
    rules.into_iter().fold(cargo, testkit::Run::tags).clean();
    let index = testkit::target_dir()
        .join("doc")
        .join(&project.name)
        .join("index.html");
    std::fs::read_to_string(index).unwrap()
}

#[track_caller]
fn assert_row(page: &str, cells: &[&str]) {
    let row = format!("<td>{}</td>", cells.join("</td><td>"));
    assert!(page.contains(&row), "no {row} in:\n{page}");
}

#[test]
fn the_doc_table_explains_each_tag_and_follows_assert_tags() {
    let file = "[tags]\nheap = 'Order'\naudit = { implies = ['heap'], on-failure = 'warn' }\n\
                [activate]\ndebug = ['audit']";
    let project = Project::new("inspect_doc", file);
    project.file(
        "src/lib.rs",
        "//! Tags:\n#![doc = tagassert::tags_doc!()]\npub mod a { pub fn f() { tagassert::tag_assert!(_, true) } }",
    );
    let [heap, cfg] = ["<code>heap</code>", "<code>assert_tag=\"heap\"</code>"];
    let on = "<strong>on</strong>";

    let default = page(&project, None).replace("&quot;", "\"");
    let implied = "<code>implied by audit</code>";
    assert_row(
        &default,
        &[
            heap,
            "Order",
            on,
            "panic",
            cfg,
            implied,
            "assertions.toml:3:22",
        ],
    );
    assert_row(&default, &["<code>audit</code>", "", on, "warn"]);

    let chosen = page(&project, Some("(heap|x)=abort,inspect_doc::a=warn")).replace("&quot;", "\"");
    let rule = "<code>(heap|x)=abort</code>";
    assert_row(
        &chosen,
        &[heap, "Order", on, "abort", cfg, rule, "ASSERT_TAGS"],
    );
    assert_row(&chosen, &["no rule matches", ""]);
    assert_row(
        &chosen,
        &[
            "<code>inspect_doc::a=warn</code>",
            on,
            "warn",
            "ASSERT_TAGS",
        ],
    );
}

#[test]
fn a_description_stays_text() {
    let doc = "a \"b\" | c\ncargo::rustc-cfg=injected\n\n```\npanic!()\n```\n    panic!()\n\
               <script>x</script> [link] &amp; https://example.com *a* \\ {} -- \u{202e}";
    let escaped = format!("{doc:?}").replace("\\u{202e}", "\\u202e");
    let project = Project::new("inspect_text", &format!("tags.a = {escaped}"));
    project.file(
        "src/lib.rs",
        format!(
            "#![doc = tagassert::tags_doc!()]
            #![allow(unexpected_cfgs)]
            #[cfg(injected)] compile_error!(\"a directive\");
            #[test] fn same() {{ assert_eq!(tagassert::tags!()[0].doc, {doc:?}); }}"
        ),
    );
    let rule = "(x\ncargo::rustc-cfg=injected\n)";
    let output = project.cargo("test").tags(rule).ok();
    output.stdout_has("1 passed").stdout_has("running 0 tests");
    output.stderr_has(r"the rule `(x\ncargo::rustc-cfg=injected\n)` matches no tag");

    let shown = doc
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;");
    assert_row(
        &page(&project, None).replace("&quot;", "\""),
        &[&shown.replace('\n', "<br>")],
    );
}

#[test]
fn the_most_tags_with_the_longest_names_build() {
    let names: Vec<_> = (0..5000).map(|n| format!("t{n:0199}")).collect();
    let project = Project::new("inspect_many", &format!("tags = {names:?}"));
    project.file(
        "src/main.rs",
        "fn main() { print!(\"{}\", tagassert::tags!().iter().filter(|tag| tag.active).count()) }",
    );
    assert_eq!(project.cargo("run").tags("all").clean().stdout, "5000");
}

#[test]
fn the_doc_table_has_no_absolute_path() {
    let project = Project::new("inspect_paths", "tags = ['own']\nactivate = ['own']");
    project
        .file("../shared.toml", "tags = ['far']\nactivate = ['far']")
        .file("src/lib.rs", "#![doc = tagassert::tags_doc!()]")
        .file(
            "build.rs",
            r#"fn main() {
                let dir = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
                tagassert_build::Builder::new()
                    .file(dir.join("assertions.toml"))
                    .file(dir.with_file_name("shared.toml"))
                    .configure();
            }"#,
        );
    let page = page(&project, None).replace('\\', "/");
    assert_row(&page, &["<code>own</code>", "assertions.toml:2:13"]);
    assert_row(&page, &["<code>far</code>", "../shared.toml:2:13"]);
}

/// Both profiles write one `doc` directory, so a reader may be looking at either.
#[test]
fn the_doc_table_names_its_profile() {
    let project = Project::new("inspect_profile", "");
    project.file("src/lib.rs", "#![doc = tagassert::tags_doc!()]");
    assert!(page(&project, None).contains("a debug build, with debug assertions"));

    project.cargo("doc --no-deps --release").clean();
    let index = testkit::target_dir().join("doc/inspect_profile/index.html");
    let page = std::fs::read_to_string(index).unwrap();
    assert!(page.contains("a release build, without debug assertions"));
}
