//! No file is lost to a write that fails or is cut short.

#![cfg(all(target_os = "linux", target_env = "gnu"))]

mod common;
#[path = "common/originals.rs"]
mod originals;

use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

use common::tagassert;
use originals::original;
use testkit::{Output, Project};

const A: &str = "pub fn f(n: u8) { debug_assert!(n > 0); }\n// The end is far enough away for half of the text to have the site.\n";

static INJECTOR: LazyLock<PathBuf> = LazyLock::new(|| {
    Project::plain("injector")
        .manifest("[lib]\ncrate-type = ['cdylib']")
        .file("src/lib.rs", include_str!("fixtures/faults.rs"))
        .cargo("build")
        .ok();
    testkit::target_dir().join("debug/libinjector.so")
});

/// `src/linked.rs` has a hard link, so it is overwritten in place, after the other files.
fn project(name: &str) -> Project {
    let project = Project::new(name, "activate.debug = ['all']");
    project
        .file("src/lib.rs", format!("pub mod linked; {A}"))
        .file("src/linked.rs", A)
        .commit();
    let [file, link] = ["src/linked.rs", "../link"].map(|path| project.dir.join(path));
    fs::hard_link(file, link).unwrap();
    project
}

fn migrate_with(project: &Project, fault: &str) -> Output {
    tagassert(project, "migrate --no-verify")
        .env("LD_PRELOAD", &*INJECTOR)
        .env("FAULT", fault)
        .fails()
}

fn changed_files(project: &Project) -> String {
    project.command("git", "status --porcelain").ok().stdout
}

#[test]
fn a_full_disk_or_a_failed_sync_changes_nothing() {
    let project = project("faults_full");
    for file in [
        "faults_full/src/linked.rs",
        "faults_full/src/lib.rs.tagassert-new",
        "assertions.toml.tagassert-new",
        ".json.tagassert-new",
    ] {
        for kind in ["full", "sync"] {
            migrate_with(&project, &format!("{kind}:{file}"))
                .stderr_has("no change was made: cannot write");
            assert_eq!(changed_files(&project), "", "{kind}:{file}");
        }
    }
}

#[test]
fn the_original_of_a_torn_file_is_kept() {
    let project = project("faults_torn");
    let output = migrate_with(&project, "broken:faults_torn/src/linked.rs");
    output.stderr_has("src/linked.rs has been edited, or was only partly written");
    assert_eq!(original(&output, "src/linked.rs"), A);

    project
        .command("git", "checkout src/lib.rs assertions.toml")
        .ok();
    project.file("src/linked.rs", A);
    let killed = migrate_with(&project, "kill:faults_torn/src/linked.rs");
    assert_eq!(killed.status.code(), None);
    let torn = project.read("src/linked.rs");
    assert_ne!(torn, A);
    let output = tagassert(&project, "init").ok();
    assert_eq!(original(&output, "src/linked.rs"), A);
    assert_eq!(project.read("src/linked.rs"), torn);
}

#[test]
fn the_temporary_files_of_a_killed_run_do_not_stop_the_next() {
    let project = project("faults_drafts");
    migrate_with(&project, "kill:faults_drafts/src/linked.rs.tagassert-new");
    assert!(changed_files(&project).contains("?? src/lib.rs.tagassert-new"));
    tagassert(&project, "migrate --no-verify")
        .clean()
        .stderr_has("Undoing");
    assert_eq!(
        changed_files(&project),
        " M assertions.toml\n M src/lib.rs\n M src/linked.rs\n"
    );
}
