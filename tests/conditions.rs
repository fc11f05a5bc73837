//! Splitting a comparison neither rejects nor changes a condition that `assert!` accepts.

use testkit::Project;

#[test]
fn conditions_behave_as_in_assert() {
    let source = include_str!("fixtures/conditions.rs");
    let project = Project::new(
        "conditions",
        "tags = ['on']\nactivate.features.warn = ['on=warn']",
    );
    project.manifest("[features]\nwarn = []");
    let passes = |check: &str, command: &str, rules: &str| {
        let output = project.file(
            "src/lib.rs",
            format!("#![cfg(test)]\n{}", source.replace("check!(", check)),
        );
        let output = output.cargo(command).tags(rules).clean();
        output
            .stdout_has("ok. 16 passed")
            .stderr_lacks("assertion failed");
    };
    passes("assert!(", "test --lib", "");
    passes("tagassert::tag_assert!(on, ", "test --lib", "on");
    passes(
        "tagassert::tag_assert!(on, ",
        "test --lib --features warn",
        "+on=warn",
    );
    passes(
        "tagassert::tag_assert!(_, ",
        "test --lib --release",
        "conditions$",
    );
}

/// What splitting cannot do, as `docs/failures.md` lists it.
const UNSPLITTABLE: [&str; 3] = [
    "#[repr(C, packed)] struct P(u8, u32); let p = P(1, 2); CHECK(p.1 == 2);",
    "struct T<'a>(&'a u8); impl PartialEq for T<'_> { fn eq(&self, _: &Self) -> bool { true } }
    impl std::fmt::Debug for T<'static> { fn fmt(&self, _: &mut std::fmt::Formatter) -> std::fmt::Result { Ok(()) } }
    let n = 1; CHECK(T(&n) == T(&n));",
    "trait O {} impl O for u8 {} impl PartialEq for dyn O { fn eq(&self, _: &Self) -> bool { true } }
    let (a, b): (Box<dyn O>, Box<dyn O>) = (Box::new(1), Box::new(1)); CHECK(a == b);",
];

#[test]
fn what_cannot_be_split_has_two_ways_out() {
    let project = Project::new("conditions_unsplit", "tags = ['on']\nactivate = ['on']");
    let write = |start: &str, end: &str| {
        for (n, body) in UNSPLITTABLE.iter().enumerate() {
            let (before, rest) = body.split_once("CHECK(").unwrap();
            let check = rest.replacen(");", end, 1);
            let main = format!("#![allow(unused)] fn main() {{ {before}{start}{check} }}");
            project.file(&format!("src/bin/unsplit{n}.rs"), main);
        }
        project.cargo("check --bins --keep-going")
    };
    let errors = write("tagassert::tag_assert!(on, ", ");").fails().stderr;
    assert_eq!(
        errors.matches("could not compile").count(),
        UNSPLITTABLE.len()
    );
    write("tagassert::tag_assert!(on, (", "));").clean();
    project.edit("assertions.toml", "tags", "operands = false\ntags");
    write("tagassert::tag_assert!(on, ", ");").clean();
}

#[test]
fn a_message_may_move_unless_its_own_site_warns() {
    let project = Project::new("conditions_moves", "");
    project.file(
        "src/main.rs",
        "mod other {}
        fn main() {
            let result: Result<u8, String> = \"1\".parse().map_err(|_| String::new());
            tagassert::tag_assert!(_, result.is_ok(), \"{}\", result.unwrap_err());
            print!(\"{result:?}\");
        }",
    );
    for rules in ["conditions_moves::other=warn", "all=warn,conditions_moves$"] {
        assert_eq!(project.cargo("run").tags(rules).clean().stdout, "Ok(1)");
    }
    let warns = project.cargo("check").tags("all=warn").fails();
    warns.stderr_has("borrow of moved value: `result`");
}

#[test]
fn lints_are_those_of_assert() {
    let project = Project::new("conditions_lints", "tags = ['on']");
    let lints = |start: &str, rules: &str| {
        let source = include_str!("fixtures/lints.rs").replace("CHECK(", start);
        let clippy = project
            .file("src/lib.rs", source)
            .cargo("clippy --message-format short");
        let stderr = clippy.tags(rules).ok().stderr;
        let lines = stderr.lines().filter_map(|line| {
            let (line, rest) = line.strip_prefix("src/lib.rs:")?.split_once(':')?;
            Some(format!("{line}:{}", rest.split(':').nth(2)?))
        });
        lines.collect::<Vec<_>>()
    };
    let expected = lints("assert!(", "");
    assert_eq!(expected.len(), 5, "{expected:?}");
    for rules in ["on", "on=warn"] {
        assert_eq!(lints("tagassert::tag_assert!(on, ", rules), expected);
        assert_eq!(
            lints("/* await */ tagassert::tag_assert!(on, ", rules),
            expected
        );
    }
    project.edit("assertions.toml", "tags", "typecheck = true\ntags");
    assert_eq!(lints("tagassert::tag_assert!(on, ", ""), expected);
}

#[test]
fn a_future_stays_send_wherever_its_check_is_written() {
    let project = Project::new("conditions_files", "tags = ['on']");
    project
        .file(
            "src/quiet.rs",
            "macro_rules! check { () => { let p = &raw const N; tagassert::tag_assert!(on, p != std::ptr::null()); } }
            macro_rules! check_it { ($p:ident) => { tagassert::tag_assert!(on, $p != std::ptr::null()) } }",
        )
        .file(
            "src/lib.rs",
            "#[macro_use] mod quiet;
            static N: u8 = 0;
            pub fn task() -> impl Send { async { check!(); let q = &raw const N; check_it!(q); async {}.await } }",
        );
    project.cargo("check").tags("on").ok();
}
