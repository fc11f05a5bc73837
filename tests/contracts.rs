//! `#[requires]`, `#[ensures]` and `#[invariant]`.

use testkit::Project;

#[test]
fn a_postcondition_sees_every_exit_of_every_shape_and_changes_nothing() {
    let project = Project::new("contract_shapes", "tags = ['t']");
    project
        .dependency("async-trait = '0.1'")
        .dependency("tracing = { version = '0.1', default-features = false, features = ['attributes', 'std'] }")
        .file("src/main.rs", include_str!("fixtures/shapes.rs"));
    let run = |holds: bool| project.program().args([holds.to_string()]).ok().stdout;
    let build = |rules| project.cargo("build").tags(rules).clean();
    for (old, edition) in [("2024", "2018"), ("2018", "2021"), ("2021", "2024")] {
        project.edit("Cargo.toml", old, edition);
        build("");
        let unchecked = run(false);
        assert_eq!(unchecked.matches("failures=0\n").count(), 61);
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
    project
        .cargo("test --lib")
        .tags("a,b,soft=warn")
        .clean()
        .stdout_has("ok. 5 passed");
}

#[test]
fn a_returned_future_keeps_its_bounds_in_every_mode() {
    let project = Project::new("contract_futures", "typecheck = true\ntags = ['t']");
    project
        .dependency("tracing = { version = '0.1', default-features = false, features = ['attributes', 'std'] }")
        .dependency("async-trait = '0.1'")
        .file("src/lib.rs", include_str!("fixtures/returned_futures.rs"));
    for (old, edition) in [("2024", "2018"), ("2018", "2024")] {
        project.edit("Cargo.toml", old, edition);
        for rules in ["", "t", "t=warn"] {
            project
                .cargo("test --lib")
                .tags(rules)
                .clean()
                .stdout_has("ok. 13 passed");
        }
    }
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

#[test]
fn any_body_compiles_without_a_new_warning() {
    let project = Project::new("contract_bodies", "typecheck = true\ntags = ['t']");
    project.dependency("async-recursion = '1'");
    let standard = "assert!(std::hint::black_box(line!() > 0));";
    let writing = "let _ = writeln!(std::io::sink(), \"{}\", file!());";
    for (name, call, in_const) in [
        ("none", "", ""),
        ("standard", &format!("{standard} {writing}"), standard),
        ("foreign", "foreign!();", "foreign!();"),
    ] {
        let code = include_str!("fixtures/bodies.rs")
            .replace(" M\n", " M \n")
            .replace(" M ", &format!(" {call} "));
        project.file(
            &format!("src/bin/bodies_{name}.rs"),
            code.replace("CONST", in_const),
        );
    }
    for (old, edition) in [("2024", "2018"), ("2018", "2024")] {
        project.edit("Cargo.toml", old, edition);
        project.cargo("clippy").tags("").clean();
        project.cargo("clippy").tags("t").clean();
        project.cargo("build").tags("t").clean();
        let [none, standard, _] = ["none", "standard", "foreign"].map(|name| {
            let program = testkit::target_dir().join(format!("debug/bodies_{name}"));
            project
                .command(program, "")
                .ok()
                .stdout
                .trim()
                .parse::<usize>()
                .unwrap()
        });
        assert!(
            none < 32 && standard < 32,
            "futures grew by {none} and {standard}"
        );
    }
}

#[test]
fn an_invariant_checks_what_the_types_and_the_markers_say() {
    let project = Project::new("contract_invariants", "tags = ['t']");
    project
        .dependency("async-recursion = '1'")
        .file("src/lib.rs", include_str!("fixtures/invariants.rs"));
    project
        .cargo("test --lib")
        .tags("t")
        .clean()
        .stdout_has("ok. 4 passed");
}

#[test]
fn an_invariant_starts_no_second_panic() {
    let project = Project::new("contract_unwinding", "stateless = true\ntags = ['t']");
    project.file(
        "src/main.rs",
        r#"struct Pool(u8);
        #[tagassert::invariant(t, self.0 < 2, "{{self}} is {{{}}}", self.0)]
        impl Pool {
            pub fn take(&mut self) { self.0 += 2 }
            pub fn clear(&mut self) { self.0 = 0 }
            pub fn broken() -> Self { Self(3) }
        }
        #[tagassert::invariant(t, self.0 < 2)]
        impl Drop for Pool { fn drop(&mut self) { self.clear() } }
        fn main() {
            assert!(std::panic::catch_unwind(|| Pool(0).take()).is_err());
            assert!(std::panic::catch_unwind(Pool::broken).is_err());
        }"#,
    );
    for (rules, wake) in [("t", ""), ("t=warn@asleep", "t=panic")] {
        let output = project
            .cargo("run")
            .tags(rules)
            .env("ASSERT_WAKE", wake)
            .ok();
        assert_eq!(output.stderr.matches("panicked at").count(), 2);
        output
            .stderr_has("warning: check failed 1 time at")
            .stderr_has("invariant failed on entry to clear")
            .stderr_has("{self} is {3}");
    }
    project.cargo("run").tags("t=abort").fails();
}

#[test]
fn what_would_check_nothing_or_the_wrong_thing_triggers_a_warning() {
    let project = Project::new("contract_warnings", "tags = ['t']");
    project.dependency("async-trait = '0.1'");
    let lines = [
        (
            "pub struct S<T>(pub T); pub type Bytes = S<u8>; pub struct Id;",
            "",
        ),
        (
            "#[invariant(t, true)] impl<T> S<T> { pub fn get(&self) -> u8 { 1 } }",
            "`#[invariant(check)]`",
        ),
        (
            "#[invariant(t, true)] impl<T> S<T> { pub fn id(&self) -> Option<Id> { None } }",
            "`#[invariant(check)]`",
        ),
        (
            "#[invariant(t, true)] impl S<u8> { pub fn a(&self) -> Id { Id } pub fn b() -> Bytes { S(1) } }",
            "",
        ),
        (
            "#[invariant(t, true)] impl<T> S<T> { pub fn c(&mut self) {} pub fn map<U>(u: U) -> S<U> { S(u) } }",
            "`map` returns the type with other",
        ),
        (
            "#[ensures(t, n == 0)] pub fn down(mut n: u8) -> u8 { n /= 9; n }",
            "write `old(n)`",
        ),
        (
            "#[ensures(t, |&n| n <= old(n) && s.0 > 0)] pub fn fine(mut n: u8, s: &Bytes) -> u8 { n /= s.0; n }",
            "",
        ),
        (
            "#[async_trait::async_trait] pub trait A { #[ensures(t, n == 0)] async fn f(mut n: u8) { n /= 9; _ = n } }",
            "write `old(n)`",
        ),
        (
            "#[async_trait::async_trait] pub trait B { #[ensures(t, a == 0)] async fn f((mut a, b): (u8, u8)) { a /= b; _ = a } }",
            "write `old(a)`",
        ),
        (
            "#[async_trait::async_trait] pub trait C: Sized + Eq { #[ensures(t, self == self)] async fn f(mut self, mut s: &str) { _ = &mut self; s = &s[1..]; println!(\"{s}\") } }",
            "write `old(self)`",
        ),
        (
            "#[allow(deprecated)] #[ensures(t, n == 0)] pub fn meant(mut n: u8) -> u8 { n /= 9; n }",
            "",
        ),
    ];
    project.file(
        "src/lib.rs",
        lines.map(|(code, _)| code).join("\n") + "use tagassert::*;",
    );
    let stderr = project
        .cargo("check --message-format short")
        .tags("t")
        .ok()
        .stderr;
    for (number, (_, expected)) in (1..).zip(lines) {
        let found: Vec<_> = stderr
            .lines()
            .filter(|line| line.starts_with(&format!("src/lib.rs:{number}:")))
            .collect();
        assert_eq!(found.len(), usize::from(!expected.is_empty()), "{stderr}");
        assert!(found.iter().all(|line| line.contains(expected)), "{stderr}");
    }
}

#[test]
fn an_error_that_only_rustc_can_find_names_the_method_and_the_fix() {
    let project = Project::new("contract_advice", "tags = ['t']");
    project.file(
        "src/lib.rs",
        "pub struct S(Vec<u8>);
        #[tagassert::invariant(t, self.0.is_sorted())]
        impl S {
            pub const fn new() -> Self { Self(Vec::new()) }
            pub fn each(&mut self) -> std::slice::IterMut<u8> { self.0.iter_mut() }
        }
        #[tagassert::ensures(t, names.contains(&name))]
        pub fn add(names: &mut Vec<String>, name: String) { assert!(!name.is_empty()); names.push(name) }",
    );
    project
        .cargo("check")
        .tags("t")
        .fails()
        .stderr_has("the_invariant_of_const_fn_new_must_be_const_or_else_put_invariant_skip_on_it")
        .stderr_has("if_add_moves_name_then_check_a_copy_from_old")
        .stderr_has("if_the_result_of_each_borrows_self_then_write_its_lifetime_out");
}

#[test]
fn the_syntax_of_edition_2015_is_read() {
    let project = Project::new("contract_2015", "tags = ['t']");
    project.edit("Cargo.toml", "2024", "2015").file(
        "src/main.rs",
        "#![allow(warnings)] struct S(u8);
        #[tagassert::invariant(t, self.0 < 9)]
        impl S {
            #[tagassert::ensures(t, true)]
            pub fn apply(&mut self, f: &Fn(u8) -> u8) -> Option<Box<Fn()>> { let async = f(self.0); self.0 = async; return None; }
        }
        fn main() { S(0).apply(&|n| n + 9); }",
    );
    project
        .cargo("run")
        .tags("t")
        .fails()
        .stderr_has("invariant failed on exit from apply");
}

#[test]
fn documenting_a_contract_changes_no_example() {
    let project = Project::new("contract_examples", "tags = ['t']");
    project.file(
        "src/lib.rs",
        "/// A list:
        ///
        ///    * which is not code
        #[tagassert::requires(t, true)]
        pub fn listed() {}

        /// ```
        /// assert!(true, \"never closed\");
        #[tagassert::requires(t, true)]
        #[tagassert::ensures(t, true)]
        pub fn open() {}",
    );
    project
        .cargo("test --doc")
        .ok()
        .stdout_has("1 passed; 0 failed");
}

#[test]
fn a_check_that_carries_advice_triggers_no_numeric_fallback_lint() {
    let project = Project::new("contract_fallback", "tags = ['t']");
    project.file(
        "src/lib.rs",
        "#![forbid(clippy::default_numeric_fallback)]
        pub struct Stack(Vec<u8>);
        #[tagassert::invariant(t, self.0.len() < 9)]
        #[tagassert::invariant(t, self.0.is_sorted())]
        impl Stack {
            pub fn pop(&mut self) -> Option<u8> { self.0.pop() }
            #[tagassert::ensures(t, self.0.len() >= text.len())]
            pub async fn push(&mut self, text: String) { self.0.extend(text.bytes()); }
        }",
    );
    project.cargo("clippy").tags("t").clean();
}
