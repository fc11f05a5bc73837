//! With everything asleep, waking or switching with some rules has the same effect as building with
//! them.

use std::fmt::Write;

use testkit::Project;

const TAGS: [&str; 8] = [
    "a",
    "ab",
    "a::b",
    "a::b::é",
    "b",
    "loop",
    "sleep_model::a",
    "ba::a",
];
const MODULES: [&str; 4] = ["", "::m", "::m::loop", "::ma"];

fn random_rules(rng: &mut fastrand::Rng) -> String {
    const PIECES: [&str; 13] = [
        "a",
        "ab",
        "b",
        "é",
        "*",
        "a*",
        "*a",
        "*b*",
        "m",
        "m*",
        "r#loop",
        "sleep-model",
        "sleep_model",
    ];

    let mut rules = String::new();
    for _ in 0..rng.usize(1..5) {
        let segments: Vec<_> = (0..rng.usize(1..4))
            .map(|_| rng.choice(PIECES).unwrap())
            .collect();
        let pattern = if rng.u8(..8) == 0 {
            "all".to_owned()
        } else {
            segments.join("::")
        };
        let (sign, when) = rng
            .choice([
                ("", ""),
                ("+", ""),
                ("-", ""),
                ("", "@1/1000"),
                ("", "@1/1000"),
            ])
            .unwrap();
        write!(
            rules,
            "{sign}{pattern}{when},{}",
            if rng.u8(..20) == 0 { "none," } else { "" }
        )
        .unwrap();
    }
    rules
}

/// A program that passes each argument to `switch`, and then prints how often each tag and module
/// runs.
fn build(name: &str, has_state: bool, rng: &mut fastrand::Rng) -> Project {
    let mut config = "stateless = true\n[tags]\n".to_owned();
    let mut main = String::new();
    for tag in TAGS {
        let implies: Vec<_> = (0..rng.usize(..2))
            .map(|_| rng.choice(TAGS).unwrap())
            .collect();
        writeln!(
            config,
            "{tag:?} = {{ implies = {implies:?}, stateless = {} }}",
            !has_state || rng.u8(..4) > 0
        )
        .unwrap();
        write!(main, "probe!({tag});").unwrap();
    }
    let project = Project::new(name, &config);
    project.file(
        "src/main.rs",
        format!(
            "macro_rules! probe {{ ($($tag:tt)*) => {{
                let mut runs = 0;
                for _ in 0..3000 {{ tagassert::asserting!($($tag)*, {{ runs += 1 }}) }}
                print!(\"{{}} \", match runs {{ 0 => \"off\", 3000 => \"always\", _ => \"1/1000\" }});
            }} }}
            mod m {{ pub fn f() {{ probe!(_); r#loop::f() }} mod r#loop {{ pub fn f() {{ probe!(_); }} }} }}
            mod ma {{ pub fn f() {{ probe!(_); }} }}
            fn main() {{
                for rules in std::env::args().skip(1) {{
                    print!(\"{{}} \", tagassert::switch(&rules).is_ok());
                    {main} probe!(_); m::f(); ma::f();
                    println!();
                }}
            }}"
        ),
    );
    project.cargo("build").tags("all@asleep").clean();

    project
}

/// Returns what the program should print, according to the build script's resolver.
fn resolved(project: &Project, rules: &str) -> String {
    let config = format!("activate = {rules:?}\n{}", project.read("assertions.toml"));
    let table = tagassert_build::__private::resolve(
        project.name.replace('-', "_"),
        &project.dir,
        &config,
        false,
        Vec::new(),
    )
    .unwrap();
    let tags = table.tags.iter().map(|tag| tag.active.then_some(tag.when));
    let modules = MODULES.map(|path| table.modules.state(path).map(|_| table.module_when(path)));
    tags.chain(modules)
        .map(|when| when.map_or("off".to_owned(), |when| when.to_string()) + " ")
        .collect()
}

#[test]
fn waking_agrees_with_the_resolver() {
    let mut rng = fastrand::Rng::with_seed(15);
    let project = build("sleep_model", true, &mut rng);
    let mut awake = 0;
    for _ in 0..300 {
        let rules = random_rules(&mut rng);
        let expected = resolved(&project, &rules);
        let output = project.program().args([""]).env("ASSERT_WAKE", &rules).ok();
        assert_eq!(output.stdout, format!("true {expected}\n"), "{rules}");
        awake += 12 - expected.matches("off").count();
    }
    assert!(awake > 500, "{awake}");
}

#[test]
fn switching_agrees_with_the_resolver() {
    let mut rng = fastrand::Rng::with_seed(23);
    let project = build("sleep-model", false, &mut rng);
    let mut accepted = 0;
    for _ in 0..15 {
        let start = random_rules(&mut rng);
        let calls: Vec<_> = (0..60).map(|_| random_rules(&mut rng)).collect();
        let output = project
            .program()
            .args(&calls)
            .env("ASSERT_WAKE", &start)
            .ok();
        let mut expected = resolved(&project, &start);
        assert_eq!(output.stdout.lines().count(), calls.len());
        for (rules, line) in calls.iter().zip(output.stdout.lines()) {
            let (is_ok, states) = line.split_once(' ').unwrap();
            if is_ok == "true" {
                expected = resolved(&project, &format!("{start}{rules}"));
                accepted += 1;
            }
            assert_eq!(states, expected, "{start} then {rules}");
        }
    }
    assert!(accepted > 100, "{accepted}");
}
