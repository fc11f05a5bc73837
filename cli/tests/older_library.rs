//! The command keeps reading the files of the library that introduced format 4 of the table.
//!
//! The packages here imitate that library with its exact bytes. Do not update them when a format
//! changes.

mod common;

use common::tagassert;
use testkit::Project;

const SCRIPT: &str = r#"fn main() {
    let var = |name: &str| {
        println!("cargo:rerun-if-env-changed={name}");
        std::env::var(name).unwrap_or_default()
    };
    let package = var("CARGO_PKG_NAME");
    let request = var(&format!("TAGASSERT_COVER_{}", package.to_uppercase()));
    let cover = match request.split(' ').collect::<Vec<_>>()[..] {
        [run, counts, "0", ""] => {
            let site = format!("{package} tag_assert 1 t 1<2 true true true 14 0 3 12 {package} src/main.rs");
            println!("cargo:rustc-env=COUNTS={}", counts.replace("%20", " ").replace("%5C", "/"));
            let key = format!("TAGASSERT_SITE {run} {site}");
            let code = format!("const _: Option<&str> = option_env!({key:?}); const KEY: &str = {key:?};");
            std::fs::write(var("OUT_DIR") + "/site.rs", code).unwrap();
            format!("true {request}")
        }
        _ => {
            std::fs::write(var("OUT_DIR") + "/site.rs", "const KEY: &str = \"\";").unwrap();
            "false ".to_owned()
        }
    };
    let table = format!(
        "tagassert table 4 {package} tagassert debug true false true false 1 t  true panic always 0 false \
         true false true all ASSERT_TAGS 0 1 panic 0 1 all ASSERT_TAGS true panic always 0 {cover}"
    );
    std::fs::write(var("OUT_DIR") + "/tagassert-1f.table", table).unwrap();
    println!("cargo:rustc-env=TAGASSERT_TABLE={package}/1f");
}"#;

const PROGRAM: &str = r#"include!(concat!(env!("OUT_DIR"), "/site.rs"));
fn main() {
    let mut words = [0_u64; 16 * 16];
    words[16..22].copy_from_slice(&[7, 2, 0, 900_000, 3, 60]);
    let bytes: Vec<_> = words.iter().flat_map(|word| word.to_ne_bytes()).chain(KEY.bytes()).collect();
    std::fs::write(format!("{}/9ab", option_env!("COUNTS").unwrap()), bytes).unwrap();
}"#;

fn project(name: &str, script: &str) -> Project {
    let project = Project::plain(name);
    project
        .manifest("[build-dependencies]\ntagassert-build.path = '../old/builder'")
        .file(
            "../old/builder/Cargo.toml",
            "[package]\nname = 'tagassert-build'\nedition = '2024'\n[workspace]",
        )
        .file("../old/builder/src/lib.rs", "")
        .file("build.rs", script)
        .file("src/main.rs", PROGRAM);
    project
}

#[test]
fn the_oldest_supported_formats_are_read() {
    let project = project("older_supported", SCRIPT);
    tagassert(&project, "list")
        .ok()
        .stdout_has("t    on     panic  always");
    tagassert(&project, "check")
        .ok()
        .stdout_has("t           ok");
    tagassert(&project, "cover -- run")
        .ok()
        .stdout_has("1 of 1 check ran\n\nfailed 2 times: src/main.rs:3  [t]  1<2\n")
        .stdout_has("900 µs     7  src/main.rs:3");
}

#[test]
fn for_an_older_library_each_subcommand_says_what_to_install() {
    let project = project("older_unsupported", &SCRIPT.replace("table 4", "table 3"));
    let checkout = project.dir.with_file_name("old").join("cli");
    let advises = |command| {
        let output = tagassert(&project, command).fails();
        output
            .stderr
            .contains("cargo install --force --locked --path ")
            && output.stderr.contains(&checkout.display().to_string())
    };
    assert!(["list", "check", "cover -- run"].into_iter().all(advises));
    // A still older build script cannot read the request to count.
    project.file("build.rs", "fn main() { std::process::exit(1) }");
    assert!(advises("cover -- run"));
    project
        .file("build.rs", SCRIPT)
        .file("src/main.rs", "broken");
    assert!(!advises("cover -- run"));
}
