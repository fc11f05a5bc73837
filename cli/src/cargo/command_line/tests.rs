use clap::Parser as _;

use super::*;

#[derive(clap::Parser)]
struct Arguments {
    #[command(flatten)]
    build: Build,
    #[arg(last = true)]
    words: Vec<String>,
}

/// Parses what follows `cargo tagassert try`.
fn try_parse(text: &str) -> Result<CommandLine> {
    let split = |text: &str| {
        text.split_whitespace()
            .map(str::to_owned)
            .collect::<Vec<_>>()
    };
    let Arguments { build, words } = Arguments::parse_from(split(&format!("try {text}")));
    let aliases = [
        ("everything", "unit --workspace"),
        ("unit", "t --lib"),
        ("again", "again -q"),
        ("build", "test"),
        ("c", "clippy"),
        ("xtask", "run -p xtask --"),
    ];
    let names = Names {
        aliases: &aliases
            .map(|(name, words)| (name.to_owned(), split(words)))
            .into(),
        is_installed: &|name| name == "fuzz",
    };
    CommandLine::parse(&build, &words, &["test"], &names)
}

fn parse(text: &str) -> CommandLine {
    try_parse(text).unwrap()
}

#[test]
fn cargo_gets_the_users_words_with_the_outer_flags() {
    for (text, expected) in [
        ("", "test"),
        ("-r -- --lib name", "test --lib name --release"),
        ("-- -- --nocapture", "test -- --nocapture"),
        ("-- -q name", "test -q name"),
        ("-r -- --locked run x", "--locked run --release x"),
        ("-- --config a=1 -qv fuzz run", "--config a=1 -qv fuzz run"),
        ("-r -- r input.txt", "run --release input.txt"),
        ("-- everything name", "test --lib --workspace name"),
        ("-- again", "again -q"),
        ("-- b", "build"),
        ("-- c", "clippy"),
        ("-r -- xtask ci", "xtask ci --release"),
        ("--workspace --exclude a -- run", "run"),
        (
            "-- run --workspace --exclude a -q --workspace x --all",
            "run -q x --all",
        ),
        (
            "--profile p -- nextest run -- x",
            "nextest run --cargo-profile p -- x",
        ),
        (
            "-F a -- fuzz run t -- -runs=1",
            "fuzz run t --features a -- -runs=1",
        ),
    ] {
        assert_eq!(parse(text).words().join(" "), expected, "{text}");
    }
}

#[test]
fn the_options_are_read_as_cargo_reads_them() {
    for (text, expected) in [
        ("-- test -rp a", "--package a --release"),
        (
            "-- test -qpa -p=b --package=c",
            "--package a --package b --package c",
        ),
        ("-p a -- test -p b", "--package a --package b"),
        ("--workspace -- run", "--workspace"),
        ("-- test --all --exclude a", "--exclude a --workspace"),
        (
            "--config b=1 -- test --config a=1",
            "--config a=1 --config b=1",
        ),
        ("-- everything", "--workspace"),
        ("-- test --test -p a", "--package a"),
        ("-- test -- -p a", ""),
        ("-- run -q serve -p 8080", ""),
        (
            "-- run -j 2 --bin a --color never -p b serve -r",
            "--package b",
        ),
        (
            "-- run --timings=html --offline serve --locked",
            "--offline",
        ),
        (
            "-- --frozen -Z x build --config a=1",
            "--config a=1 -Z x --frozen",
        ),
        ("-- build --target=t -Fa,b", "--features a,b --target t"),
        (
            "-- nextest run --profile ci -Ppr --cargo-profile p",
            "--profile p",
        ),
        ("-- tarpaulin --config its.toml -p a", "--package a"),
    ] {
        assert_eq!(parse(text).build.flags().join(" "), expected, "{text}");
    }
}

#[test]
fn our_flags_come_before_the_programs_arguments() {
    for (text, expected) in [
        ("-- run -q serve -- x", "run -q --ours serve -- x"),
        ("-- test name -- x", "test name --ours -- x"),
    ] {
        let mut command = parse(text);
        command.add_flag("--ours");
        assert_eq!(command.words().join(" "), expected);
    }
}

#[test]
fn a_known_command_can_be_repeated_without_running_anything() {
    for (text, expected) in [
        (
            "-- test --lib name --timings -- x",
            Some("test --no-run --lib name"),
        ),
        ("-- bench -p a", Some("bench --no-run --package a")),
        (
            "--workspace -- run -r x",
            Some("build --bins --keep-going --release"),
        ),
        ("-- run --example e x", Some("build --example e")),
        ("-- build --message-format json", Some("build --keep-going")),
        ("-- clippy -- -D x", Some("clippy --keep-going -- -D x")),
        (
            "--profile p -- nextest run name",
            Some("test --no-run --profile p"),
        ),
        ("-- test --doc", None),
        ("-- run --help", None),
        ("-- nextest self update", None),
        ("-- fuzz run", None),
        ("-- xtask", None),
    ] {
        let words = parse(text)
            .build_only()
            .map(|command| command.words().join(" "));
        assert_eq!(words.as_deref(), expected, "{text}");
    }
}

#[test]
fn what_would_mislead_us_is_refused() {
    for (text, advice) in [
        ("-- +nightly test", "`cargo +nightly tagassert`"),
        (
            "-- -Zunstable-options -C dir test",
            "change to that directory",
        ),
    ] {
        let error = try_parse(text).err().unwrap().to_string();
        assert!(error.contains(advice), "{error}");
    }
}
