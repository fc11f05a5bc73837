//! `cover` as a gate in CI: it accounts for every check, and takes a baseline and earlier reports.

mod common;

use common::tagassert;
use serde_json::{Value, json};
use testkit::Project;

/// `CHECK` stands for the start of a check.
const SOURCE: &str = r#"macro_rules! used { () => { pub fn made(n: u8) { CHECK n > 1); } } }
macro_rules! featured { ($n:expr) => { CHECK $n > 2) } }
used!();
pub fn tested(n: u8) { CHECK
    n > 3
); }
#[cfg(feature = "fast")] pub fn fast(n: u8) { CHECK n > 4); featured!(n); }
#[cfg(any())] pub fn never(n: u8) { CHECK n > 5); }
pub fn forgotten(n: u8) { CHECK n > 6); }
#[test] fn calls() {
    made(9);
    #[cfg(not(feature = "fast"))] tested(9);
    #[cfg(feature = "fast")] fast(9);
}"#;

/// Returns the same package with standard checks, and with tagassert's.
fn projects(name: &str) -> [Project; 2] {
    let adopted = Project::new(&format!("{name}_adopted"), "");
    [
        (Project::plain(name), "debug_assert!("),
        (adopted, "tagassert::tag_assert!(_, "),
    ]
    .map(|(project, check)| {
        let source = format!(
            "#![allow(unused_macros)] {}",
            SOURCE.replace("CHECK", check)
        );
        project
            .manifest("[features]\nfast = []")
            .file("src/lib.rs", source);
        project
    })
}

#[test]
fn feature_sets_are_merged_and_a_baseline_excuses_the_rest() {
    for project in projects("gate_merged") {
        let cover = |flags: &str| tagassert(&project, &format!("cover {flags} -- test --lib"));
        let first = cover("--format json").clean();
        first.stderr_has("2 of 3 checks ran; 1 never ran; 3 not compiled\n");
        let report: Value = serde_json::from_str(&first.stdout).unwrap();
        let entry = |line| json!({ "package": project.name, "file": "src/lib.rs", "line": line });
        assert_eq!(
            report["not_compiled"],
            json!([entry(2), entry(7), entry(8)])
        );

        // PowerShell writes UTF-16.
        let utf16 = format!("\u{feff}{}", first.stdout);
        project.file(
            "first.json",
            utf16
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect::<Vec<_>>(),
        );
        let merged = |flags: &str| cover(&format!("-F fast --merge first.json {flags}"));
        let baseline = merged("--format baseline").clean();
        baseline.stderr_has("4 of 5 checks ran; 1 never ran; 1 not compiled\n");
        assert_eq!(baseline.stdout, "src/lib.rs: n > 6\n");

        project
            .file(
                "known.txt",
                "\u{feff}# Known\r\nsrc/lib.rs: n > 6\r\n\r\nsrc/lib.rs: gone\r\n",
            )
            .edit("src/lib.rs", "pub fn forgotten", "\n\npub fn forgotten")
            .file("first.json", cover("--format json").ok().stdout);
        merged("--deny-unrun --baseline known.txt")
            .ok()
            .stdout_has("\nnot compiled: src/lib.rs:8\n")
            .stderr_has("excuses nothing, so you can remove it: src/lib.rs: gone");
        cover("-F fast --deny-unrun --baseline known.txt")
            .fails()
            .stderr_has("error: 1 check outside the baseline never ran\n  src/lib.rs:4 ");
    }
}

#[test]
fn a_bad_file_is_an_error_before_the_build() {
    let project = Project::plain("gate_bad_files");
    project
        .file("src/lib.rs", "")
        .file("list.json", r#"{"packages": []}"#)
        .file("latin1.txt", b"caf\xe9");
    for (flags, error) in [
        ("--baseline missing.txt", "cannot read missing.txt"),
        ("--baseline src", "cannot read src"),
        ("--baseline latin1.txt", "save it as UTF-8"),
        ("--merge missing.json", "cannot read missing.json"),
        ("--merge list.json", "list.json is not a report"),
    ] {
        tagassert(&project, &format!("cover {flags}"))
            .fails()
            .stderr_has(error)
            .stderr_lacks("Counting");
    }
}

#[test]
fn failed_and_skipped_checks_are_named_in_the_report() {
    let project = Project::plain("gate_named");
    project.file(
        "src/main.rs",
        "fn main() { for n in 0..2000 {
            debug_assert!(n % 2 == 0);
            debug_assert!(n < 1999);
            #[cfg(debug_assertions)] debug_assert!(n < 0);
        } }",
    );
    let cover = |format| {
        let run = tagassert(
            &project,
            &format!("cover -r --deny-unrun --format {format} -- run"),
        );
        run.tags("all=warn").ok()
    };
    let start = "2 of 2 checks ran; 1 skipped\n\n\
        failed 1,000 times: src/main.rs:2  [gate_named]  n % 2 == 0\n\
        failed 1 time: src/main.rs:3  [gate_named]  n < 1999\n\n\
        skipped: src/main.rs:4\n";
    let table = cover("table");
    assert!(table.stdout.starts_with(start), "{}", table.stdout);
    table.stderr_has("warning: check failed 8 times at src/main.rs:2:");
    cover("markdown")
        .stdout_has("| failed 1,000 times | `src/main.rs:2` |")
        .stdout_has("| skipped | `src/main.rs:4` |");
    let report: Value = serde_json::from_str(&cover("json").stdout).unwrap();
    assert_eq!(report["skipped"][0]["line"], 4);
    assert!(
        report["skipped"][0]["cause"]
            .as_str()
            .unwrap()
            .contains("debug_assertions")
    );
    assert_eq!(report["not_compiled"], json!([]));
}

#[test]
fn runs_in_a_build_script_or_a_procedural_macro_do_not_count() {
    let project = Project::plain("gate_build_time");
    project
        .manifest("[build-dependencies]\ngate_shared.path = 'shared'\n[dependencies]\ngate_macros.path = 'macros'\ngate_shared.path = 'shared'")
        .file("build.rs", "fn main() { debug_assert!(true); gate_shared::script(); gate_shared::all() }")
        .file("src/main.rs", "gate_macros::call!(); fn main() { gate_shared::all() }")
        .file("shared/Cargo.toml", "[package]\nname = 'gate_shared'\nedition = '2024'")
        .file(
            "shared/src/lib.rs",
            "pub fn script() { debug_assert!(1 < 2) }\npub fn expand() { debug_assert!(2 < 3) }\npub fn all() { debug_assert!(3 < 4) }",
        )
        .file(
            "macros/Cargo.toml",
            "[package]\nname = 'gate_macros'\nedition = '2024'\n[lib]\nproc-macro = true\n[dependencies]\ngate_shared.path = '../shared'",
        )
        .file(
            "macros/src/lib.rs",
            "use proc_macro::TokenStream;
            #[proc_macro] pub fn call(input: TokenStream) -> TokenStream { gate_shared::expand(); gate_shared::all(); input }",
        );
    tagassert(&project, "cover --workspace --format lcov -- run")
        .clean()
        .stdout_has("DA:1,0\nDA:2,0\nDA:3,1\n")
        .stderr_has("1 of 3 checks ran; 2 never ran\n");
}

#[cfg(unix)]
#[test]
fn a_check_whose_counts_were_lost_has_run() {
    let project = Project::plain("gate_lost");
    project.file(
        "src/main.rs",
        r#"fn again() { debug_assert!(1 < 2); }
        fn main() {
            let files: Vec<_> = std::iter::from_fn(|| std::fs::File::open("Cargo.toml").ok()).collect();
            debug_assert!(2 < 3);
            again();
            drop(files);
            (0..5).for_each(|_| again());
        }"#,
    );
    let limited = |format| {
        let script =
            format!("ulimit -n 256; exec \"$0\" cover --deny-unrun --format {format} -- run");
        project
            .command("sh", "-c")
            .args([&script, env!("CARGO_BIN_EXE_cargo-tagassert")])
            .ok()
    };
    limited("table")
        .stdout_has("2 of 2 checks ran; 2 lost some counts\n")
        .stdout_has("counts lost: src/main.rs:4 ");
    limited("lcov").stdout_has("DA:1,5\nDA:4,1\n");
}

#[test]
fn paths_are_real_although_rustc_remaps_them() {
    let project = Project::plain("gate_remapped");
    project
        .manifest("[dependencies]\ngate_remapped_dep.path = '../dep'")
        .file(
            "../dep/Cargo.toml",
            "[package]\nname = 'gate_remapped_dep'\nedition = '2024'\n[workspace]",
        )
        .file("../dep/src/lib.rs", "pub fn f() { debug_assert!(1 < 2); }")
        .file("src/main.rs", "fn main() { debug_assert!(1 < 2); }");
    let parent = project.dir.parent().unwrap().display().to_string();
    let flags = format!("--remap-path-prefix=src=/build\x1f--remap-path-prefix={parent}=/all");
    tagassert(&project, "cover --deps --format lcov -- run")
        .env("CARGO_ENCODED_RUSTFLAGS", flags)
        .clean()
        .stdout_has("SF:src/main.rs\nDA:1,1\n")
        .stdout_has(&format!(
            "SF:{}/dep/src/lib.rs\n",
            parent.replace('\\', "/")
        ))
        .stderr_lacks("not compiled");
}

#[test]
fn the_checks_of_a_member_that_is_not_counted_are_skipped() {
    let project = Project::new("gate_mixed", "");
    project
        .dependency("gate_mixed_plain.path = 'plain'")
        .file(
            "plain/Cargo.toml",
            "[package]\nname = 'gate_mixed_plain'\nedition = '2024'",
        )
        .file("plain/src/lib.rs", "pub fn f() { debug_assert!(1 < 2); }")
        .file(
            "src/main.rs",
            "fn main() { tagassert::tag_assert!(_, 1 < 2); }",
        );
    tagassert(&project, "cover --workspace --format markdown -- run")
        .ok()
        .stdout_has("1 of 1 check ran; 1 skipped")
        .stdout_has("does not use tagassert");
}
