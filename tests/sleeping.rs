//! Checks that are asleep or sampled.

use testkit::{Project, Run};

const CONFIG: &str = "stateless = true\n[tags]\ns = ''\nt = ''\nshadow.stateless = false";

fn project(name: &str) -> Project {
    let project = Project::new(name, CONFIG);
    project
        .dependency(&format!(
            "other = {{ package = '{name}_lib', path = '{name}_lib' }}"
        ))
        .file("src/main.rs", include_str!("fixtures/sleepers.rs"));
    project.neighbour(&format!("{name}_lib"), "tags = ['deep']").file(
        "src/lib.rs",
        "#![forbid(unsafe_code)] #![allow(unused_mut)]
        pub fn visit() -> bool { let mut ran = false; tagassert::asserting!(deep, { ran = true }); ran }",
    );
    project
}

fn run(project: &Project, scenario: &str, rules: &str) -> Run {
    project.program().args([scenario]).env("ASSERT_WAKE", rules)
}

#[test]
fn every_form_sleeps_wakes_and_is_sampled_once() {
    let project = project("sleep_forms");
    let forms = |rules| run(&project, "forms", rules).clean().stdout;
    project.cargo("build").tags("s@asleep").clean();
    assert_eq!(forms(""), "000000000 1 true asleep false");
    assert_eq!(forms("s"), "111111111 1 true asleep false");
    assert_eq!(forms("s@1/100"), "~~~~~~~~~ 1 true asleep false");
    project.cargo("build").tags("s@1/100").clean();
    assert_eq!(forms(""), "~~~~~~~~~ 1 true 1/100 true");
    assert_eq!(run(&project, "in step", "").clean().stdout, "true");
}

#[test]
fn tags_modules_and_other_packages_have_their_own_rates() {
    let project = project("sleep_rates");
    let rates = |rules| run(&project, "expressions", rules);
    project.cargo("build").tags("all@asleep").clean();
    for (rules, expected) in [
        ("", "0000000"),
        ("s", "0100000"),
        ("s@1/100 t", "1100000"),
        ("'s@1/100;t@1/1000'", "~~00000"),
        ("sleep-rates::inner@1/100,deep", "00000~1"),
        ("all,-sleep_rates::in*,-sleep_rates_lib", "1101100"),
    ] {
        assert_eq!(rates(rules).clean().stdout, expected, "{rules}");
    }
    let output = rates("shadow@1/100").ok();
    assert_eq!(
        output
            .stderr_has("`sleep_rates::shadow` is not sampled")
            .stdout,
        "0001000"
    );

    let rules = "sleep_rates,s@1/100,-t,shadow@1/100,sleep_rates::inner@1/100";
    project
        .cargo("build")
        .tags(rules)
        .ok()
        .stderr_has("`shadow` is not sampled at 1/100");
    assert_eq!(rates("").clean().stdout, "0~~11~0");
    project.edit(
        "assertions.toml",
        "stateless = true",
        "activate = ['sleep_rates::inner@1/100']",
    );
    project
        .cargo("build")
        .ok()
        .stderr_has("the modules of the rule `sleep_rates::inner@1/100` are not sampled");
    assert_eq!(rates("").clean().stdout, "0000010");
}

#[test]
fn waking_is_decided_once_and_anywhere() {
    let project = project("sleep_waking");
    project
        .cargo("build")
        .tags("s@asleep,t@asleep,shadow@asleep,deep@asleep")
        .clean();
    for _ in 0..50 {
        let output = run(&project, "racing", "").clean().stdout;
        assert!(output == "true 800" || output == "false 0", "{output}");
        assert!(
            run(&project, "racing", "shadow")
                .clean()
                .stdout
                .ends_with(" 800")
        );
    }
    assert_eq!(
        run(&project, "anywhere", "s@1/9,haep").ok().stdout,
        "1 exit handler"
    );
    assert_eq!(run(&project, "anywhere", "").ok().stdout, "0");

    let too_late = "Err(it is too late to wake checks; call `wake` once, before any sleeping check is reached)";
    assert_eq!(
        run(&project, "s", "").clean().stdout,
        format!("Ok(())\n1\n{too_late}")
    );
    assert_eq!(
        run(&project, "s", "-s").clean().stdout,
        format!("Ok(())\n0\n{too_late}")
    );

    let names = "this build can wake sleep_waking::s, sleep_waking::shadow, sleep_waking::t, sleep_waking_lib::deep";
    for (rule, problem) in [
        ("haep", "the rule `haep` matches nothing that is asleep"),
        ("s@1/0", "must be `@1/N` with N from 1 to 1000000000"),
        ("s@sleep", "must be `@1/N` with N from 1 to 1000000000"),
        (
            "s|t",
            "there are no regexes at run time, so write names and `*`",
        ),
        ("s=loud", "must be `=warn`, `=panic` or `=abort`"),
        ("--s", "or just `all` or `none`"),
    ] {
        let message = format!("{problem}; {names}");
        let output = run(&project, &format!("s,{rule}"), "").clean();
        output.stdout_has(&format!("{message})\n0\n"));
        let output = run(&project, "", &format!("{rule},s")).ok();
        assert_eq!(
            output
                .stdout_has("\n1\n")
                .stderr_has(&message)
                .warnings()
                .len(),
            1
        );
    }
    run(&project, "", &"s,".repeat(600))
        .ok()
        .stderr_has("over the limit of 1024 bytes");
    #[cfg(unix)]
    if !testkit::is_windows() {
        let value: &std::ffi::OsStr = std::os::unix::ffi::OsStrExt::from_bytes(b"s\xFF");
        run(&project, "", "")
            .env("ASSERT_WAKE", value)
            .ok()
            .stderr_has("is not UTF-8");
    }
}

#[test]
fn a_check_in_const_code_says_that_it_cannot_wake() {
    let project = Project::new("sleep_const", "stateless = true\ntags = ['s', 't']");
    project.file(
        "src/lib.rs",
        "#[tagassert::requires(s, n > 0)] pub const fn contract(n: u8) { let _ = n; }
        #[tagassert::assertion(s)] pub const fn assertion() {}
        pub const fn either() { tagassert::tag_const_assert!(s || t, u8::BITS == 8) }
        pub mod m { pub const fn module() { tagassert::tag_const_assert!(_, u8::BITS == 8) } }
        pub const fn root() { tagassert::tag_const_assert!(_, u8::BITS == 8) }",
    );
    for (rules, expected) in [
        ("s@asleep,t", "12"),
        ("all@asleep", "12345"),
        ("sleep_const::m@asleep", "4"),
        ("all@1/10", ""),
    ] {
        let output = project
            .cargo("check --message-format short")
            .tags(rules)
            .ok();
        let mut lines: Vec<_> = output
            .stderr
            .lines()
            .filter(|line| {
                line.ends_with("cannot be woken, so it never runs; build its tag without `@asleep`")
            })
            .filter_map(|line| line.split(':').nth(1))
            .collect();
        lines.sort_unstable();
        assert_eq!(lines.concat(), expected, "{rules}");
    }
}

#[test]
fn without_std_code_wakes_and_samples() {
    let project = Project::new("sleep_bare", "stateless = true\ntags = ['s', 't']");
    project.tagassert_options("default-features = false").file(
        "src/lib.rs",
        "#![no_std]
        #[test] fn counts() {
            tagassert::wake(\"s@1/100\").unwrap();
            let mut runs = [0; 3];
            for _ in 0..100_000 {
                tagassert::asserting!(s, { runs[0] += 1; tagassert::asserting!(_, { runs[1] += 1 }) });
                tagassert::asserting!(t, { runs[2] += 1 });
            }
            assert!((800..1200).contains(&runs[0]) && runs[1] == runs[0] && runs[2] == 0);
        }",
    );
    project
        .cargo("test --lib")
        .tags("all@asleep")
        .clean()
        .stdout_has("1 passed");
}
