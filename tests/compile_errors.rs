//! Each file in `ui` fails to compile with the errors in its `.stderr`, whichever tags are enabled.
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
        // How much of a path rustc prints depends on its version.
        let stderr = stderr
            .replace("tagassert::__private::", "")
            .replace("in_const_code::", "");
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

/// `migrate --keep-names` wraps each check in a macro like these.
#[test]
fn an_error_in_a_wrapped_check_points_at_the_operand() {
    let project = Project::new("compile_wrapped", "typecheck = true");
    let wrapper = |suffix| {
        format!(
            "macro_rules! debug_assert{suffix} {{ ($($arguments:tt)*) => {{ ::tagassert::tag_assert{suffix}!(_, $($arguments)*) }}; }}"
        )
    };
    let checks = [
        "debug_assert!(n);",
        "debug_assert!(n.to_string(), \"text\");",
        "debug_assert!(size < n);",
        "debug_assert_eq!(size, n);",
        "debug_assert_ne!(size + 1, n, \"text\");",
        "debug_assert_eq!(&n, 1_u8);",
        "debug_assert_eq!(n);",
    ];
    let functions =
        checks.map(|check| format!("const _: fn(u8, usize) = |n, size| {{ {check} }};"));
    project
        .file("src/wrappers.rs", ["", "_eq", "_ne"].map(wrapper).concat())
        .file(
            "src/lib.rs",
            format!("#[macro_use] mod wrappers;\n{}", functions.join("\n")),
        );
    for rules in ["all", "none"] {
        let output = project
            .cargo("check --message-format short")
            .tags(rules)
            .fails();
        output.stderr_lacks("wrappers.rs");
        for line in 2..checks.len() + 2 {
            output.stderr_has(&format!("src/lib.rs:{line}:"));
        }
    }

    project.file(
        "src/lib.rs",
        "#[macro_use] mod wrappers;
        pub fn same(bytes: &[u8], size: usize) { debug_assert_eq!(bytes[0], size); }
        pub fn less(bytes: &[u8], size: usize) { debug_assert!(bytes[1] < size); }",
    );
    project
        .cargo("check")
        .tags("all")
        .fails()
        .stderr_has("debug_assert_eq!(usize::from(bytes[0]), size)")
        .stderr_has("debug_assert!(usize::from(bytes[1]) < size)");
}
