//! Follows the tutorial as a reader would, and compares each command's output with the page.
//!
//! A `rust` block is the program, a `diff` block is an edit, and a `console` block is a command
//! followed by its output. The README shows commands on the same program.

mod common;

use common::tagassert;
use testkit::{Project, fenced_blocks};

const TUTORIAL: &str = include_str!("../../docs/tutorial.md");

/// Applies a diff whose first line is `--- PATH`.
fn apply(project: &Project, diff: &str) {
    let (header, lines) = diff.split_once('\n').unwrap();
    let without = |marker: char| -> String {
        let kept = lines.split_inclusive('\n');
        kept.filter(|line| !line.starts_with(marker))
            .map(|line| &line[1..])
            .collect()
    };
    let path = header.strip_prefix("--- ").unwrap();
    project.edit(path, &without('+'), &without('-'));
}

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

/// Runs the command on the first line of `session`. The other lines must appear in its output,
/// where `...` stands for any number of lines.
fn replay(project: &Project, session: &str) {
    let (prompt, shown) = session.split_once('\n').unwrap();
    let (prefix, arguments) = prompt.split_once("cargo ").unwrap();
    let mut run = match arguments.strip_prefix("tagassert ") {
        Some(arguments) => tagassert(project, arguments),
        None => project.cargo(arguments),
    };
    if let Some(rules) = prefix.strip_prefix("$ ASSERT_TAGS=") {
        run = run.tags(rules.trim_end());
    }
    let output = if shown.contains(" failed [") {
        run.fails()
    } else {
        run.clean()
    };

    let text = output.stderr + &output.stdout;
    let lines: Vec<_> = text.lines().map(words).collect();
    for excerpt in shown.split("...\n").filter(|excerpt| !excerpt.is_empty()) {
        let expected: Vec<_> = excerpt.lines().map(words).collect();
        assert!(
            lines.windows(expected.len()).any(|found| found == expected),
            "{prompt}\n--- expected\n{excerpt}\n--- actual\n{text}"
        );
    }
}

#[test]
fn the_tutorial_shows_real_output() {
    let project = Project::plain("scores");
    let mut steps = fenced_blocks(TUTORIAL);
    let (_, program) = steps
        .find(|(language, _)| language.starts_with("rust"))
        .unwrap();
    project.file("src/main.rs", program);

    for (language, text) in fenced_blocks(include_str!("../../README.md")) {
        if language == "console" {
            replay(&project, text);
        }
    }

    for (language, text) in steps {
        match language {
            "console" => replay(&project, text),
            "diff" => apply(&project, text),
            _ => panic!("this test cannot follow a `{language}` block:\n{text}"),
        }
    }
}
