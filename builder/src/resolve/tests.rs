//! Compares the resolver with a naive model, and the module table with the resolver.

use fastrand::Rng;
use tagassert_core::Mode;
use tagassert_core::table::{Modules, Tag};

use super::Step;
use crate::config::{Config, Declaration};
use crate::origin::{Origin, Reference};
use crate::package::TagNames;
use crate::rule::Rule;

const SEGMENTS: [&str; 8] = ["a", "ab", "b", "r", "loop", "é", "堆a", "my_pkg"];

fn path(rng: &mut Rng, pieces: &[&str]) -> String {
    let segments: Vec<_> = (0..rng.usize(1..4))
        .map(|_| *rng.choice(pieces).unwrap())
        .collect();
    segments.join("::")
}

fn origin() -> Origin {
    Origin::Variable("ASSERT_TAGS".into())
}

fn config(names: &[String]) -> Config {
    let declare = |name: &String| Declaration::new(name.clone(), origin());
    Config {
        tags: names.iter().map(declare).collect(),
        ..Config::default()
    }
}

fn parse(rules: &str) -> Vec<Rule> {
    Rule::parse_list(rules, &origin()).unwrap()
}

fn resolve(config: &Config, rules: &[Rule]) -> (Vec<Tag>, Vec<String>) {
    let names = TagNames::new("my_pkg", &config.tag_names());
    super::tags(
        config,
        &names,
        &rules.iter().map(Step::Rule).collect::<Vec<_>>(),
    )
}

fn modules(rules: &str) -> crate::error::Result<Modules> {
    super::modules("my_pkg", &parse(rules).iter().collect::<Vec<_>>())
}

fn naive_glob(glob: &str, text: &str) -> bool {
    match glob.split_once('*') {
        None => glob == text,
        Some((start, rest)) => text.strip_prefix(start).is_some_and(|text| {
            (0..=text.len())
                .filter_map(|at| text.get(at..))
                .any(|tail| naive_glob(rest, tail))
        }),
    }
}

fn naive_matches(pattern: &str, tag: &str) -> bool {
    let whole_only = pattern.ends_with('$');
    let alternatives = pattern
        .trim_matches(['(', ')', '$'])
        .replace(".*", "*")
        .replace('-', "_");
    [tag.to_owned(), format!("my_pkg::{tag}")]
        .iter()
        .any(|name| {
            let segments: Vec<_> = name.split("::").collect();
            (if whole_only { segments.len() } else { 1 }..=segments.len()).any(|n| {
                alternatives
                    .split('|')
                    .any(|glob| naive_glob(glob, &segments[..n].join("::")))
            })
        })
}

#[test]
fn tags_agree_with_a_naive_model() {
    let mut rng = Rng::with_seed(6);
    let mut active = 0;
    for _ in 0..400 {
        let mut names: Vec<_> = (0..8).map(|_| path(&mut rng, &SEGMENTS)).collect();
        names.sort();
        names.dedup();
        let mut config = config(&names);
        let implies: Vec<_> = (0..4)
            .map(|_| (rng.usize(..names.len()), rng.usize(..names.len())))
            .collect();
        for &(from, to) in &implies {
            let name = names[to].clone();
            config.tags[from].implies.push(Reference {
                name,
                origin: origin(),
            });
        }
        for tag in &mut config.tags {
            tag.mode = rng.choice(Mode::ALL).unwrap();
        }

        let mut expected: Vec<_> = config.tags.iter().map(|tag| (false, tag.mode)).collect();
        let mut rules = String::new();
        for _ in 0..rng.usize(..5) {
            let glob = path(
                &mut rng,
                &["a", "b", "é", "my-pkg", "my_pkg", "*", "a*", "*a"],
            );
            let pattern = match rng.u8(..8) {
                0 => "all".to_owned(),
                1 => "none".to_owned(),
                2 => format!("{}$", glob.replace('*', ".*")),
                3 => format!(
                    "({}|{})",
                    glob.replace('*', ".*"),
                    path(&mut rng, &SEGMENTS)
                ),
                _ => glob,
            };
            let sign = if pattern == "none" {
                ""
            } else {
                rng.choice(["", "+", "-", "!"]).unwrap()
            };
            let on = pattern != "none" && matches!(sign, "" | "+");
            let mode = rng.choice(Mode::ALL).filter(|_| on && rng.bool());
            for (tag, state) in config.tags.iter().zip(&mut expected) {
                if matches!(&*pattern, "all" | "none") || naive_matches(&pattern, &tag.name) {
                    *state = (on, mode.unwrap_or(tag.mode));
                }
            }
            let mode = mode
                .map(|mode| format!("={}", mode.name()))
                .unwrap_or_default();
            rules.extend([sign, &pattern, &mode, rng.choice([",", ";", " "]).unwrap()]);
        }
        for &(from, to) in implies.iter().cycle().take(16) {
            expected[to].0 |= expected[from].0;
        }

        let (tags, _) = resolve(&config, &parse(&rules));
        let found: Vec<_> = tags.iter().map(|tag| (tag.active, tag.mode)).collect();
        assert_eq!(found, expected, "{rules} on {names:?} with {implies:?}");
        active += tags.iter().filter(|tag| tag.active).count();
    }
    assert!(active > 500, "{active}");
}

#[test]
fn implies_beats_an_exclusion_with_a_warning() {
    let mut config = config(&["a".into(), "b".into()]);
    config.tags[0].implies.push(Reference {
        name: "b".into(),
        origin: origin(),
    });
    let (tags, warnings) = resolve(&config, &parse("a,-b"));
    assert!(tags[1].active);
    assert_eq!(tags[1].cause.as_ref().unwrap().rule, "implied by a");
    assert_eq!(
        warnings,
        [
            "ASSERT_TAGS: `b` is enabled despite the rule `-b`, because `a` implies it; disable `a` too"
        ]
    );
    assert!(resolve(&config, &parse("none,a")).1.is_empty());
}

/// The module `my_pkg::x` must get the state of a tag `x` from any rule that names the package.
#[test]
fn the_module_table_agrees_with_the_resolver() {
    const PIECES: [&str; 14] = [
        r"a\b.*", r"a\B.", "a", "ab", "r", "loop", "é", ".*", "a.*", ".", r"\w+", "(a|堆a)",
        "(?i:A)", "[^:]{2}",
    ];
    let mut rng = Rng::with_seed(7);
    let mut picked = 0;
    for _ in 0..200 {
        let mut rules = String::new();
        for _ in 0..rng.usize(1..5) {
            let pattern = match rng.u8(..10) {
                0 => "all".to_owned(),
                1 => "my_pkg".to_owned(),
                2 => format!("my-pkg::{}$", path(&mut rng, &PIECES)),
                _ => format!("my_pkg::{}", path(&mut rng, &PIECES)),
            };
            let (sign, mode) = rng
                .choice([("", ""), ("-", ""), ("", "=warn"), ("", "=abort")])
                .unwrap();
            rules.extend([sign, &pattern, mode, ","]);
        }
        let modules = modules(&rules).unwrap();
        picked += usize::from(matches!(modules, Modules::Picked { .. }));
        // This leaves out `my_pkg`, because a rule can match a tag by its short name, but not a
        // module.
        let names: Vec<_> = (0..60).map(|_| path(&mut rng, &SEGMENTS[..7])).collect();
        for tag in resolve(&config(&names), &parse(&rules)).0 {
            let expected = tag.active.then_some(tag.mode);
            assert_eq!(
                modules.state(&format!("::{}", tag.name)),
                expected,
                "{rules}: {}",
                tag.name
            );
            match &modules {
                Modules::Uniform(_) => {}
                Modules::Picked { automaton, modes } => {
                    let path = format!(
                        "{}::{}",
                        "t".repeat(rng.usize(1..5)),
                        tag.name.replace("loop", "r#loop")
                    );
                    let code = tagassert_core::automaton::outcome(expected);
                    assert_eq!(
                        tagassert_core::automaton::module_state(&path, automaton),
                        code,
                        "{rules}: {path}"
                    );
                    assert!(expected.is_none_or(|mode| modes.contains(&mode)));
                }
            }
        }
    }
    assert!(picked > 100, "{picked}");
}

#[test]
fn the_last_rule_for_a_line_or_its_module_wins() {
    const MODULES: [&str; 6] = ["", "::a", "::ab", "::a::loop", "::r", "::é"];
    const LINES: [u32; 5] = [1, 2, 0x101, 0x1_0001, 0x100_0001];
    let mut rng = Rng::with_seed(8);
    for _ in 0..300 {
        let mut text = String::new();
        for _ in 0..rng.usize(1..8) {
            let module = rng.choice(MODULES).unwrap();
            let pattern = match rng.u8(..8) {
                0 => "all".to_owned(),
                1 => format!("my_pkg{module}"),
                2 => format!("my_pkg{module}$"),
                _ => format!("my-pkg{module}:{}", rng.choice(LINES).unwrap()),
            };
            let states = [("", ""), ("-", ""), ("", "=warn"), ("", "=abort")];
            let (sign, mode) = rng.choice(states).unwrap();
            text.extend([sign, &pattern, mode, ","]);
        }
        let rules = parse(&text);
        let modules = modules(&text).unwrap();
        for (path, line) in MODULES
            .into_iter()
            .flat_map(|path| LINES.map(|line| (path, line)))
        {
            let module = &*format!("my_pkg{path}");
            let winner = rules.iter().rfind(|rule| {
                rule.pattern.matches(module) || rule.pattern.line() == Some((module, line))
            });
            let expected = winner.and_then(Rule::module_mode);
            let raw = path.replace("loop", "r#loop");
            assert_eq!(
                modules.line_state(&raw, line),
                expected,
                "{text} {module}:{line}"
            );
            if let Modules::Picked { modes, .. } = &modules {
                assert!(expected.is_none_or(|mode| modes.contains(&mode)), "{text}");
            }
        }
    }
}

#[test]
fn rules_that_treat_all_modules_alike_need_no_table() {
    for (rules, state) in [
        ("", None),
        ("my_pkg::a,none", None),
        ("-my_pkg::a", None),
        ("heap*", None),
        ("-my_pkg::a:1", None),
        ("my_pkg::a:1,-my_pkg::a", None),
        ("all,my_pkg::a:1@1/2", Some(Mode::Panic)),
        ("my_pkg::a,-my_pkg::a*", None),
        ("my*=warn", Some(Mode::Warn)),
        ("all,my_pkg::a", Some(Mode::Panic)),
        ("my_pkg$,my_pkg::.+", Some(Mode::Panic)),
    ] {
        assert_eq!(modules(rules).unwrap(), Modules::Uniform(state), "{rules}");
    }
}

#[test]
fn a_huge_table_is_refused_and_a_long_list_is_not() {
    let error = modules("my_pkg::x,my_pkg::.*a.{20},my_pkg::y.*")
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("`my_pkg::.*a.{20}` makes the table of module rules too large"),
        "{error}"
    );
    let list: Vec<_> = (0..100)
        .map(|n| format!("my_pkg::m{n}::a_long_name_{n}"))
        .collect();
    assert_eq!(modules(&list.join(",")).unwrap().extent(), "some");
}
