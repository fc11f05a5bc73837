//! The rule `MODULE:LINE`, which matches the module checks on one line.

use testkit::Project;

const SOURCE: &str = include_str!("fixtures/line_rules.rs");

const ALL: &str =
    "one two long wrapped either tagged block inner function invariant requires ensures invariant ";

fn project(name: &str) -> Project {
    let project = Project::new(name, "stateless = true\ntags = ['heap']");
    project.file("src/main.rs", SOURCE);
    project
}

/// Replaces each `<name>` with the number of the line whose comment is that name.
fn numbered(text: &str) -> String {
    let mut text = text.to_owned();
    for (line, number) in SOURCE.lines().zip(1..) {
        if let Some((_, name)) = line.rsplit_once("// ") {
            text = text.replace(&format!("<{name}>"), &number.to_string());
        }
    }
    text
}

/// Returns a rule for each of `names` in `module`, which may start with a sign.
fn rules(module: &str, names: &str, end: &str) -> String {
    let rule = |name| numbered(&format!("{module}:<{name}>{end},"));
    names.split(' ').map(rule).collect()
}

#[test]
fn a_rule_picks_the_checks_on_its_line() {
    let project = project("line-kinds");
    let run = |rules: String| project.cargo("run").tags(rules).clean().stdout;
    assert_eq!(run("all".to_owned()), ALL);
    let some = "pair wrapped either block requires";
    assert_eq!(
        run(rules("line-kinds::r#loop", some, "")),
        "one two wrapped either block requires "
    );
    let others = "pair long wrapped either inner function invariant ensures";
    assert_eq!(
        run("all,".to_owned() + &rules("-line_kinds::loop", others, "")),
        "either tagged block requires "
    );
    let own = project
        .cargo("run")
        .tags(rules("line_kinds::loop", "pair long", ""));
    let own = own.env(
        "ASSERT_TAGS_LINE_KINDS",
        rules("-line_kinds::loop", "pair", ""),
    );
    assert_eq!(own.clean().stdout, "long ");
}

#[test]
fn a_line_has_its_own_mode() {
    let project = project("line_modes");
    let rules = numbered("all,line_modes:<first>=warn,-line_modes:<constant>");
    project.cargo("run constant").tags(rules).clean();
    (project.program().args(["fail"]).fails())
        .stderr_has(&numbered("src/main.rs:<first>:"))
        .stderr_has(&numbered("panicked at src/main.rs:<second>:"));

    let rules = numbered("line_modes:<constant>,line_modes:<second>=warn");
    let run = project.cargo("run constant").tags(rules);
    run.fails().stderr_has("value == 0");
    let output = project.program().args(["fail"]).ok();
    output
        .stderr_has("[line_modes]: 3 > 4")
        .stderr_lacks("1 > 2");
}

#[test]
fn a_line_is_sampled_or_asleep_alone() {
    let project = project("line_whens");
    let sampled = rules("line_whens::loop", "long inner requires", "@1/1000000000");
    let asleep = rules("line_whens::loop", "wrapped", "@asleep");
    let build = || {
        project
            .cargo("build")
            .tags(format!("all,{sampled}{asleep}"))
    };
    let counts = |wake: &str| {
        let run = project.program().args(["often"]).env("ASSERT_WAKE", wake);
        let output = run.ok().stdout;
        let count = |name| output.split(' ').filter(|word| *word == name).count();
        [
            "one", "long", "wrapped", "block", "inner", "requires", "ensures",
        ]
        .map(count)
    };
    build().clean();
    assert_eq!(counts(""), [50, 1, 0, 50, 1, 1, 50]);
    assert_eq!(counts("line_whens::loop"), [50, 1, 50, 50, 1, 1, 50]);

    let advice = "only ASSERT_TAGS can name a line";
    let errors = project.program().args(["wake"]).ok().stdout;
    assert_eq!(errors.matches(advice).count(), 2, "{errors}");
    let run = project
        .program()
        .env("ASSERT_WAKE", numbered("line_whens::loop:<wrapped>"));
    run.ok().stderr_has(advice);

    let run = project
        .cargo("run fail")
        .tags(numbered("line_whens:<first>=warn@asleep"));
    let output = run.env("ASSERT_WAKE", "line_whens=panic").fails();
    output.stderr_has(&numbered("panicked at src/main.rs:<first>:"));

    project.file("assertions.toml", "tags = ['heap']");
    build().ok().stderr_has("are not sampled");
    assert_eq!(counts(""), [50, 50, 0, 50, 50, 50, 50]);
}

#[test]
fn a_rule_for_a_line_leaves_other_schedules_as_they_are() {
    let project = Project::new("line_others", "stateless = true\ntags = ['heap']");
    let source = r#"use tagassert::*;
        pub fn named() { tag_assert!(_, true); }
        macro_rules! count { ($count:ident) => {{ $count += 1; true }} }
        fn main() {
            let (mut blocks, mut inner, mut tagged) = (0, 0, 0);
            // In a closure, the block cannot mark the thread as being inside a sample.
            (0..200).for_each(|_| asserting!(_, { count!(blocks); tag_assert!(_, count!(inner)); }));
            tag_assert!(heap, count!(tagged));
            print!("{} {tagged}", blocks == inner);
        }"#;
    project.file("src/main.rs", source);
    for rules in [
        "all@1/2,heap@asleep,-line_others:2",
        "all,heap@asleep,line_others:2@1/2",
    ] {
        assert_eq!(
            project.cargo("run").tags(rules).clean().stdout,
            "true 0",
            "{rules}"
        );
    }
}

#[test]
fn a_line_can_be_in_any_kind_of_module() {
    let project = Project::new("line_modules", "");
    let source = "macro_rules! make { ($name:ident) => { mod $name { pub fn run() { tagassert::tag_assert!(_, 1 > 2) } } } }
        make!(made);
        mod file;
        fn main() { made::run(); file::run(7) }";
    project.file("src/main.rs", source).file(
        "src/file.rs",
        "pub fn run(n: u8) { tagassert::tag_assert!(_, n < 5) }",
    );
    let run = project
        .cargo("run")
        .tags("line_modules::made:2=warn,line_modules::file:1");
    (run.fails().stderr_lacks("matches no check"))
        .stderr_has("[line_modules::made]: 1 > 2")
        .stderr_has("left: 7");
}

#[test]
fn a_rule_that_cannot_take_effect_is_reported() {
    let project = project("line_typos");
    let warnings = |rules: &str| project.cargo("check").tags(numbered(rules)).ok().stderr;
    let cases = [
        (
            "line_typos::loop:<continued>",
            "matches no check; the nearest is `line_typos::loop:<long>`",
        ),
        (
            "-line_typos::loop:<tagged>",
            "matches no check; the nearest is `line_typos::loop:<either>`",
        ),
        (
            "line_typos:<body>",
            "matches no check; the nearest is `line_typos:<constant>`",
        ),
        (
            "line_typos:<pair>",
            "matches no check; the nearest is `line_typos:<constant>`",
        ),
        (
            "line_typos::lop:<pair>",
            "matches no check; did you mean `line_typos::loop`?",
        ),
        (
            "line_typos::loop:<inner>",
            "cannot run, because the block or function around it is disabled; add the rule `line_typos::loop:<block>`",
        ),
    ];
    let all = warnings(&cases.map(|(rule, _)| rule).join(","));
    for (rule, warning) in cases {
        let expected = numbered(&format!("`{rule}` {warning}"));
        assert!(all.contains(&expected), "no {expected} in {all}");
    }

    // The warning follows an edit that moves the check.
    assert!(!warnings("line_typos:<constant>").contains("warning"));
    project.edit("src/main.rs", "use tagassert", "\nuse tagassert");
    assert!(warnings("line_typos:<constant>").contains("matches no check"));
}

#[test]
fn only_a_variable_can_name_a_line() {
    let project = Project::new("line_in_file", "activate = ['-line_in_file::a:3']");
    let advice = "line numbers go stale; give that check a tag";
    project
        .file("src/lib.rs", "")
        .cargo("check")
        .fails()
        .stderr_has(advice);
    let script = "fn main() { tagassert_build::Builder::new().activate(\"p:3\").configure() }";
    project.file("assertions.toml", "").file("build.rs", script);
    project.cargo("check").fails().stderr_has(advice);
}

#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
fn the_other_checks_keep_their_instructions() {
    let project = Project::new("line_speed", "stateless = true\ntags = ['heap']");
    let source = "use tagassert::*;
        pub fn named(a: u32) { tag_assert!(_, a > 0); }
        #[unsafe(no_mangle)]
        #[requires(_, limit > 0)]
        pub fn other(values: &[u32], limit: u32) -> u32 {
            let mut sum = 0;
            for &value in values {
                tag_assert!(_, value < limit);
                tag_assert!(heap && _, value != 7);
                asserting!(_, { tag_assert!(_, value != 9); });
                sum ^= value;
            }
            sum
        }";
    project.file("src/lib.rs", source);
    // The names of the instructions up to the return, after which only failures are handled.
    let instructions = |rules: &str| {
        let command = "rustc --release -- --emit asm=out.s -Ccodegen-units=1";
        project.cargo(command).tags(rules).ok();
        let assembly = project.read("out.s");
        let (_, function) = assembly.split_once("\nother:").unwrap();
        let (passing, _) = function.split_once("\tretq").unwrap();
        let names = passing
            .lines()
            .filter_map(|line| line.split_whitespace().next());
        let names: Vec<_> = names.filter(|name| !name.starts_with('.')).collect();
        names.join(" ")
    };
    let plain = instructions("all");
    for rule in [
        "-line_speed:2",
        "line_speed:2=warn@1/1000",
        "line_speed:2@asleep",
    ] {
        assert_eq!(instructions(&format!("all,{rule}")), plain, "{rule}");
    }
    assert_ne!(instructions("all,line_speed:8@1/1000"), plain);
}
