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
            .stderr_lacks("src/lib.rs:");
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

/// Covers the conditions that cannot be split, which the manual lists.
const UNSPLITTABLE: [&str; 3] = [
    "#[repr(C, packed)] struct P(u8, u32); let p = P(1, 2); CHECK(p.1 == 2);",
    "struct T<'a>(&'a u8); impl PartialEq for T<'_> { fn eq(&self, _: &Self) -> bool { true } }
    impl std::fmt::Debug for T<'static> { fn fmt(&self, _: &mut std::fmt::Formatter) -> std::fmt::Result { Ok(()) } }
    let n = 1; CHECK(T(&n) == T(&n));",
    "trait O {} impl O for u8 {} impl PartialEq for dyn O { fn eq(&self, _: &Self) -> bool { true } }
    let (a, b): (Box<dyn O>, Box<dyn O>) = (Box::new(1), Box::new(1)); CHECK(a == b);",
];

#[test]
fn what_cannot_be_split_has_two_workarounds() {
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
fn a_message_may_move_unless_its_own_check_warns() {
    let project = Project::new("conditions_moves", "");
    project.file(
        "src/main.rs",
        "pub mod other { pub fn check(n: u8) { tagassert::tag_assert!(_, n > 0); } }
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
            lints("awaits(); tagassert::tag_assert!(on, ", rules),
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

#[test]
fn a_condition_from_a_macro_reads_as_in_assert() {
    let conditions = [
        "!$c",
        "!$ok",
        "$sum * 2 == 0",
        "$sum == 0",
        "-$sum > 0 && !$c",
        "$sum.pow(2) < 1",
        "$list.is_empty()",
        "($sum) as u8 == 0",
        "$ok && !($c)",
        "$sum - $sum != 0",
        "*&$sum == 0",
        "$list[0] == $sum * -$sum",
        "$c && \"a - [b\".is_empty()",
    ];
    let project = Project::new("conditions_text", "tags = ['on']");
    let body = conditions.map(|condition| {
        format!("same(|| assert!({condition}), || tagassert::tag_assert!(on, {condition}));")
    });
    project.file(
        "src/main.rs",
        format!(
            r#"fn same(theirs: fn(), ours: fn()) {{
                let theirs = *std::panic::catch_unwind(theirs).unwrap_err().downcast::<&str>().unwrap();
                let ours = std::panic::catch_unwind(ours).unwrap_err().downcast::<String>().unwrap();
                println!("{{theirs}}\n{{}}", ours.replace(" [on]", "").lines().next().unwrap());
            }}
            macro_rules! each {{ ($c:expr, $ok:expr, $sum:expr, $list:expr) => {{
                {}
                #[tagassert::ensures(on, |_| !$c)] fn contract() {{}}
                contract()
            }} }}
            fn main() {{ each!(200 > 100, true, 1_i32 + 2, [1]); }}"#,
            body.concat()
        ),
    );
    let output = project.cargo("run").tags("on").fails();
    output.stderr_has("| !(200 > 100)\n");
    let lines: Vec<_> = output.stdout.lines().collect();
    assert_eq!(lines.len(), 2 * conditions.len());
    assert!(
        lines.chunks(2).all(|pair| pair[0] == pair[1]),
        "{}",
        output.stdout
    );
}

#[test]
fn a_field_needs_no_type_yet_whatever_else_is_in_the_file() {
    let project = Project::new("conditions_late", "tags = ['on']");
    let body = "let s = S { v: Default::default(), w: 0 };
        tagassert::tag_assert!(on, s.v == 0u8 + 0 && s.v <= s.w + 1 && 0u8 == s.v);
        let _: u8 = s.v;";
    let plain = format!(
        "pub struct S<T> {{ v: T, w: u8 }}
        pub async fn other() {{ async {{}}.await }}
        pub fn plain() {{ let _ = \"async\"; /* await */ {body} }} // yield\n"
    );
    project
        .file("src/lib.rs", &plain)
        .cargo("check")
        .tags("on=warn")
        .ok();
    let later = format!("{plain} pub async fn later() {{ {body} other().await }}");
    project
        .file("src/lib.rs", later)
        .cargo("check")
        .tags("on")
        .ok();
}

#[test]
fn the_name_of_a_variable_does_not_make_code_async() {
    let project = Project::new("conditions_names", "tags = ['t']");
    project.file(
        "src/main.rs",
        "struct Cache<T> { len: T }
        fn main() {
            let awaited = 1_usize;
            let mut cache = Cache { len: Default::default() };
            tagassert::tag_assert!(t, cache.len < awaited + 1);
            cache.len = awaited;

            let is_async = 3;
            let mut total = 7;
            tagassert::tag_assert!(t, total < { total *= cache.len; is_async });
        }",
    );
    project
        .cargo("run")
        .tags("t")
        .fails()
        .stderr_has("left: 7\n right: 3");
}
