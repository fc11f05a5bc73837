//! A disabled check is compiled out. With `typecheck`, it is type-checked but never runs.

use testkit::Project;

const TAGS: &str = "tags = ['heap', 'bounds', 'spare']";

#[cfg(target_os = "linux")]
#[test]
fn disabled_checks_leave_the_same_bytes_as_deleted_ones() {
    let with_sites = include_str!("fixtures/sites.rs");
    let blank = |line| {
        if str::ends_with(line, "// site") {
            ""
        } else {
            line
        }
    };
    let deleted = with_sites.lines().map(blank).collect::<Vec<_>>().join("\n");
    let project = Project::new("zero_cost", TAGS);

    for (command, profile) in [("run", "debug"), ("run --release", "release")] {
        let build = |source: &str, rules: &str| {
            project.file("src/main.rs", source);
            let sizes = project.cargo(command).tags(rules).clean().stdout;
            let sizes: Vec<usize> = sizes.split(' ').map(|size| size.parse().unwrap()).collect();
            (
                sizes,
                testkit::sections(&project.executable(profile), [".text", ".rodata"]),
            )
        };
        let (sizes, [text, data]) = build(&deleted, "");
        for rules in ["", "spare", "zero_cost::spare", "all,-zero_cost"] {
            let (off_sizes, [off_text, off_data]) = build(with_sites, rules);
            assert_eq!(off_sizes, sizes, "{profile} {rules}");
            assert!(off_text == text && off_data == data, "{profile} {rules}");
        }

        let (on_sizes, [on_text, on_data]) = build(with_sites, "heap");
        assert!(
            on_sizes.iter().zip(&sizes).all(|(on, off)| on > off),
            "{on_sizes:?} {sizes:?}"
        );
        assert!(on_text != text && on_data != data);
    }
}

#[test]
fn a_disabled_check_may_name_what_does_not_exist() {
    let project = Project::new("zero_missing", TAGS);
    project.file(
        "src/main.rs",
        "use tagassert::*;
        fn main() {
            tag_assert!(heap, no_such_function(), \"{no_such_variable}\");
            tag_assert_eq!(heap, this is not even syntax);
            tag_assert!(_, no_such_function());
            asserting!(heap, { NoSuchType::new(); });
            assert!(tag_verify!(heap, true, \"{no_such_variable}\"));
            check();
        }
        #[assertion(heap)] fn check() { no_such_function() }
        #[only(heap)] struct Gone(NoSuchType);",
    );
    project.cargo("run").clean();
    project
        .cargo("run")
        .tags("heap")
        .fails()
        .stderr_has("no_such_function");
}

#[test]
fn typecheck_keeps_a_check_only_if_all_its_tags_ask() {
    let project = Project::new("zero_typecheck", "");
    let source = "use tagassert::*;
        fn main() {
            tag_assert!(a, in_a());
            tag_assert!(b, in_b());
            asserting!(a || b, in_both());
            tag_assert!(_, in_module());
            tag_verify!(a, true, \"{}\", in_message());
        }
        #[assertion(a)] fn check() { in_assertion() }
        #[only(a)] fn gone() { in_only() }";
    project.file("src/main.rs", source);
    for (file, kept) in [
        (
            "[tags]\na = { typecheck = true }\nb = ''",
            "a message assertion",
        ),
        (
            "typecheck = true\n[tags]\na = { typecheck = false }\nb = ''",
            "b module",
        ),
        (
            "typecheck = true\ntags = ['a', 'b']",
            "a b both module message assertion",
        ),
    ] {
        let errors = project
            .file("assertions.toml", file)
            .cargo("check")
            .fails()
            .stderr;
        let found: Vec<_> = ["a", "b", "both", "module", "message", "assertion", "only"]
            .into_iter()
            .filter(|name| errors.contains(&format!("cannot find function `in_{name}`")))
            .collect();
        assert_eq!(found.join(" "), kept, "{file}");
    }
}

#[test]
fn a_type_checked_check_never_runs_and_uses_its_variables() {
    let project = Project::new("zero_unrun", "typecheck = true\ntags = ['a']");
    project.file(
        "src/main.rs",
        "use tagassert::*;
        fn main() {
            let only_checked = 1;
            tag_assert!(a, only_checked == boom());
            asserting!(_, { boom(); });
            check(2);
            assert!(!tag_verify!(a, false));
        }
        #[assertion(a)] fn check(n: i32) { #![allow(unused_must_use)] n + boom(); }
        fn boom() -> i32 { panic!(\"it ran\") }",
    );
    project.cargo("run").clean();
    project.cargo("run").tags("a").fails().stderr_has("it ran");
}

#[test]
fn a_cfg_says_whether_checks_are_compiled_out() {
    let project = Project::new("zero_removed", "");
    project.file(
        "src/main.rs",
        "#![cfg_attr(assertions_removed, allow(unused))]
        use std::collections::BTreeSet;
        fn main() {
            tagassert::tag_assert!(a, BTreeSet::from([1]).len() == 1);
            print!(\"{}\", cfg!(assertions_removed));
        }",
    );
    for (file, rules, is_removed) in [
        ("tags = ['a']", "", true),
        ("tags = ['a']", "a", true),
        ("tags = ['a']", "all,-a", true),
        ("tags = ['a']", "all", false),
        ("tags = ['a']", "a,zero_removed$", false),
        ("typecheck = true\ntags = ['a']", "", false),
        ("typecheck = true\ntags.a.typecheck = false", "", true),
    ] {
        let run = project
            .file("assertions.toml", file)
            .cargo("run")
            .tags(rules);
        assert_eq!(run.clean().stdout, is_removed.to_string(), "{file} {rules}");
    }
}
