//! `#[requires]`, `#[ensures]` and `#[invariant]`.

use testkit::Project;

#[test]
fn a_postcondition_sees_every_exit_of_every_shape_and_changes_nothing() {
    let project = Project::new("contract_shapes", "tags = ['t']");
    project
        .dependency("async-trait = '0.1'")
        .dependency("tracing = { version = '0.1', default-features = false, features = ['attributes', 'std'] }")
        .file("src/main.rs", include_str!("fixtures/shapes.rs"));
    let run = |holds: bool| {
        project
            .command(project.executable("debug"), &holds.to_string())
            .ok()
            .stdout
    };
    let build = |rules| project.cargo("build").tags(rules).clean();
    for (old, edition) in [("2024", "2018"), ("2018", "2021"), ("2021", "2024")] {
        project.edit("Cargo.toml", old, edition);
        build("");
        let unchecked = run(false);
        assert_eq!(unchecked.matches("failures=0\n").count(), 58);
        build("t");
        assert_eq!(run(true), unchecked, "{edition}");
        build("t=warn");
        assert_eq!(run(true), unchecked, "{edition}");
        assert_eq!(
            run(false),
            unchecked.replace("failures=0", "failures=1"),
            "{edition}"
        );
    }

    let unchecked = run(true);
    project.file("assertions.toml", "typecheck = true\ntags = ['t']");
    build("");
    assert_eq!(run(false), unchecked);
    project.file(
        "src/main.rs",
        project
            .read("src/main.rs")
            .replace("ensures(t,", "ensures(_,"),
    );
    build("all,-contract_shapes$");
    assert_eq!(run(false), unchecked);
    build("contract_shapes$=warn");
    assert_eq!(run(false), unchecked.replace("failures=0", "failures=1"));
}

#[test]
fn contracts_report_in_order_and_cover_the_right_methods() {
    let project = Project::new("contract_reports", "tags = ['a', 'b', 'off', 'soft']");
    project.file("src/lib.rs", include_str!("fixtures/contracts.rs"));
    (project.cargo("test --lib").tags("a,b,soft=warn").clean()).stdout_has("ok. 5 passed");
}

#[test]
fn under_typecheck_a_contract_that_is_off_is_compiled() {
    let project = Project::new("contract_kept", "tags = ['t']");
    project.file(
        "src/lib.rs",
        "#[tagassert::requires(t, in_requires())]
        #[tagassert::ensures(t, |n| n.in_ensures(old(in_old())))]
        pub fn f() -> u8 { 1 }",
    );
    project.cargo("check").clean();
    let errors = project
        .edit("assertions.toml", "tags", "typecheck = true\ntags")
        .cargo("check")
        .fails();
    errors
        .stderr_has("`in_requires`")
        .stderr_has("`in_old`")
        .stderr_has("`in_ensures`");
}

#[test]
fn rustdoc_shows_contracts_on_or_off() {
    let project = Project::new("contract_docs", "tags = ['t']");
    project.file(
        "src/lib.rs",
        "pub struct S(pub Vec<u8>);
        #[tagassert::invariant(t, self.0.is_sorted())]
        impl S {
            /// Removes one.
            #[tagassert::requires(t, slot < self.0.len() && !\"<b>`\".is_empty(), \"unseen\")]
            #[tagassert::ensures(t, |item| *item == old(self.0[slot]))]
            pub fn remove(&mut self, slot: usize) -> u8 { self.0.remove(slot) }
            pub fn undocumented(&mut self) {}
        }",
    );
    for rules in ["", "t"] {
        project
            .cargo("doc --no-deps")
            .env("RUSTDOCFLAGS", "-D warnings")
            .tags(rules)
            .clean();
        let page =
            std::fs::read_to_string(testkit::target_dir().join("doc/contract_docs/struct.S.html"))
                .unwrap();
        let paragraph = |title, text| {
            format!("<p><strong>{title}</strong> (<code>t</code>): <code>{text}</code></p>")
        };
        let invariant = paragraph("Invariant", "self.0.is_sorted()");
        let expected = [
            "<p>Removes one.</p>",
            &invariant,
            &paragraph(
                "Precondition",
                "slot &lt; self.0.len() &amp;&amp; !\"&lt;b&gt;`\".is_empty()",
            ),
            &paragraph("Postcondition", "|item| *item == old(self.0[slot])"),
        ];
        assert!(
            page.replace("&quot;", "\"").contains(&expected.join("\n")),
            "{page}"
        );
        assert_eq!(page.matches(&invariant).count(), 2);
    }
}
