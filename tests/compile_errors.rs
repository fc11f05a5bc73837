//! Each file in `ui` fails to compile with the errors in its `.stderr`, whatever is active.
//!
//! These are real consumer builds, because the macros need a build script.

use std::fs;

use testkit::Project;

#[test]
fn errors_match_their_snapshots() {
    let project = Project::new("compile_errors", "tags = ['heap', 'bounds', 'db::index']");
    let mut names = Vec::new();
    for entry in fs::read_dir(testkit::checkout().join("tests/ui")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().unwrap() == "rs" {
            let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
            project.file(&format!("src/bin/{name}.rs"), fs::read(&path).unwrap());
            names.push(name);
        }
    }
    assert!(!names.is_empty());

    let errors = |rules| {
        let command = "check --bins --keep-going --message-format short";
        let stderr = project.cargo(command).tags(rules).fails().stderr;
        names.iter().map(move |name| {
            let prefix = format!("src/bin/{name}.rs:");
            let lines = stderr.lines().filter_map(|line| line.strip_prefix(&prefix));
            let mut lines: Vec<_> = lines.filter(|line| line.contains(": error")).collect();
            lines.sort_by_key(|line| line.split(':').next().unwrap().parse::<u32>().unwrap());
            lines.dedup();
            lines.join("\n") + "\n"
        })
    };
    for (name, (off, on)) in names.iter().zip(errors("").zip(errors("all"))) {
        assert_eq!(off, on, "{name}");
        assert!(off.contains("error"), "{name}");
        testkit::assert_snapshot(&format!("tests/ui/{name}.stderr"), &off);
    }
}
