//! No command loses an edit or a commit, whenever it is made.

#![cfg(target_os = "linux")]

mod common;
#[path = "common/originals.rs"]
mod originals;

use std::fs;
use std::io::Write;
use std::os::unix::fs::MetadataExt;

use common::tagassert;
use originals::original;
use testkit::{Project, Run};

const CONFIG: &str = "[activate]\ndebug = ['all']\n";
const LIB: &str = "mod a;\npub use a::f;\npub fn g(n: u8) { slow!(n > 0); }\n";
const MACRO: &str = "#[macro_export] macro_rules! slow { ($e:expr) => { assert!($e) } }\n";

/// The first check does not compile in `warn` mode, so `migrate` has to revert it.
const A: &str = "pub fn f(text: String) -> String {\n    debug_assert!(text.is_empty(), \"{}\", { text }); text }\n\
    const _: () = debug_assert!(true);\n";

const EDIT: &str = "// an edit\n";
const APPEND: &str = "echo '// an edit' >> src/a.rs";

/// The process ID of `cargo tagassert`, as seen from the hook. It is the parent of the Cargo that
/// runs the build script.
const COMMAND: &str = "$(cut -d' ' -f4 /proc/$(cut -d' ' -f4 /proc/$PPID/stat)/stat)";

/// Creates a committed package whose build script runs a hook.
fn project(name: &str) -> Project {
    let project = Project::new(name, CONFIG);
    let hook = "std::process::Command::new(\"sh\").arg(\"../hook\").output().unwrap();
        println!(\"cargo:rerun-if-changed=../hook\");";
    project
        .edit("build.rs", "{", &format!("{{ {hook}"))
        .file("src/lib.rs", format!("{MACRO}{LIB}"))
        .file("src/a.rs", A)
        .cargo("tree")
        .ok();
    project.commit();
    project
}

/// Makes the hook run `action` in the first build for which the shell condition `test` holds.
fn when(project: &Project, test: &str, action: &str) {
    project.file("../hook", format!("{test} && mkdir ../done && {action}"));
    let _ = fs::remove_dir(project.dir.join("../done"));
}

fn migrate(project: &Project) -> Run {
    tagassert(project, "migrate --map slow=slow")
}

fn changed_files(project: &Project) -> String {
    project.command("git", "status --porcelain").ok().stdout
}

fn interrupt(project: &Project) {
    project.command("git", "checkout .").ok();
    when(
        project,
        "[ $ASSERT_TAGS = all ]",
        &format!("kill -KILL {COMMAND}"),
    );
    assert_eq!(migrate(project).fails().status.code(), None);
    assert_eq!(changed_files(project).lines().count(), 3);
}

#[test]
fn an_edit_before_the_first_write_leaves_nothing_else_changed() {
    let project = project("edits_early");
    when(&project, "true", APPEND);
    migrate(&project)
        .fails()
        .stderr_has("no change was made: src/a.rs changed while this command ran");
    assert_eq!(project.read("src/a.rs"), format!("{A}{EDIT}"));
    assert_eq!(changed_files(&project), " M src/a.rs\n");
}

#[test]
fn an_edit_at_any_later_stage_is_kept_with_all_else_and_so_are_the_originals() {
    let project = project("edits_stages");
    let stale = "git checkout src/a.rs && echo '// an edit' >> src/a.rs";
    let is_last = "[ $ASSERT_TAGS = none ] && grep -q tag_assert src/lib.rs && [ -z \"${CARGO_CFG_DEBUG_ASSERTIONS+set}\" ]";
    for (test, action) in [
        ("[ $ASSERT_TAGS = all ]", stale),
        ("[ $ASSERT_TAGS = all=warn ]", APPEND),
        (is_last, APPEND),
    ] {
        when(&project, test, action);
        let output = migrate(&project).fails();
        output
            .stderr_has("error: src/a.rs changed while this command ran")
            .stderr_has("These files are still changed: assertions.toml, src/a.rs, src/lib.rs.");
        assert!(project.read("src/a.rs").ends_with(EDIT), "{test}");
        assert!(project.read("src/lib.rs").contains("tag_assert!(slow"));
        assert_eq!(original(&output, "src/a.rs"), A);
        assert_eq!(original(&output, "assertions.toml"), CONFIG);
        project.command("git", "checkout .").ok();
    }
}

#[test]
fn ctrl_c_undoes_the_change_at_once() {
    let project = project("edits_ctrl_c");
    when(
        &project,
        "[ $ASSERT_TAGS = all ]",
        &format!("kill -INT {COMMAND}"),
    );
    migrate(&project)
        .fails()
        .stderr_has("no change was made: interrupted");
    assert_eq!(changed_files(&project), "");
}

/// Runs `migrate` with a `git` that does `action` in place of its first `rev-parse` for which
/// `test` holds.
fn migrate_with_git(project: &Project, test: &str, action: &str) -> Run {
    let path = std::env::var("PATH").unwrap();
    let dir = project.dir.with_file_name("bin");
    let script = format!(
        "#!/bin/sh\n[ $1 = rev-parse ] && {test} && mkdir $0.done && {action}\nPATH='{path}' exec git \"$@\"\n"
    );
    // A file that this process has had open for writing may be busy in another test's child.
    project
        .file("../bin/script", script)
        .command("install", "../bin/script ../bin/git")
        .ok();
    migrate(project).env("PATH", format!("{}:{path}", dir.display()))
}

#[test]
fn ctrl_c_that_kills_git_does_not_defeat_the_undo() {
    let project = project("edits_git_early");
    migrate_with_git(&project, "true", "kill -INT $PPID $$")
        .fails()
        .stderr_has("no change was made: interrupted");
    assert_eq!(changed_files(&project), "");
}

#[test]
fn an_undo_that_git_cannot_answer_is_left_to_the_next_run() {
    let project = project("edits_git_late");
    let interrupt = format!("kill -INT {COMMAND}");
    when(&project, "[ $ASSERT_TAGS = all ]", &interrupt);
    let is_written = format!("grep -q tag_assert {}/src/lib.rs", project.dir.display());
    migrate_with_git(&project, &is_written, "kill -INT $$")
        .fails()
        .stderr_has("the next run will try the undo again")
        .stderr_lacks("has been committed");
    tagassert(&project, "init").ok().stderr_has("Undoing");
    assert_eq!(changed_files(&project), "");
}

#[test]
fn a_killed_build_is_not_taken_for_code_that_does_not_build() {
    let project = project("edits_cargo");
    when(
        &project,
        "true",
        "kill -KILL $(cut -d' ' -f4 /proc/$PPID/stat)",
    );
    migrate(&project)
        .fails()
        .stderr_has("cargo was interrupted");
    assert_eq!(changed_files(&project), "");
}

#[test]
fn the_next_run_undoes_all_of_an_interrupted_one_or_nothing() {
    let project = project("edits_killed");
    let next = || tagassert(&project, "init").ok();

    interrupt(&project);
    next().stderr_has("Undoing");
    assert_eq!(changed_files(&project), "");

    interrupt(&project);
    project.command("git", "checkout src/a.rs").ok();
    next().stderr_has("Undoing");
    assert_eq!(changed_files(&project), "");

    interrupt(&project);
    let edited = project.read("src/lib.rs") + EDIT;
    project.file("src/lib.rs", &edited);
    let output = next();
    output.stderr_has("src/lib.rs has been edited");
    assert_eq!(project.read("src/lib.rs"), edited);
    assert_eq!(changed_files(&project).lines().count(), 3);
    // The originals outlast later runs.
    assert_eq!(next().warnings(), [""; 0]);
    assert_eq!(original(&output, "src/a.rs"), A);

    interrupt(&project);
    project.commit();
    next().stderr_has("has been committed");
    assert_eq!(changed_files(&project), "");
}

/// An older journal has `null` for a file that is not in `HEAD`, and no other field for git.
#[test]
fn a_released_journal_does_not_undo_a_first_commit() {
    let project = project("edits_released");
    interrupt(&project);
    let path = fs::read_dir(testkit::target_dir().join("tagassert"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .find(|path| path.to_string_lossy().ends_with("edits-released.json"))
        .unwrap();
    let mut journal: serde_json::Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    for file in journal["files"].as_array_mut().unwrap() {
        file["committed"].take();
        file.as_object_mut().unwrap().remove("has_git_failed");
    }
    fs::write(path, journal.to_string()).unwrap();

    tagassert(project.commit(), "init")
        .ok()
        .stderr_has("has been committed");
    assert_eq!(changed_files(&project), "");
}

/// `init` reads the library after the manifest. The library is a named pipe here, which makes
/// `init` wait for the edit.
#[test]
fn init_does_not_write_over_an_edit() {
    let project = Project::plain("edits_init");
    let edited = project.read("Cargo.toml") + "# mine\n";
    project
        .file("src/real.rs", "")
        .command("mkfifo", "src/lib.rs")
        .ok();
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let lib = project.dir.join("src/lib.rs");
            let mut pipe = fs::File::options().write(true).open(&lib).unwrap();
            project.file("Cargo.toml", &edited);
            fs::rename(project.dir.join("src/real.rs"), &lib).unwrap();
            pipe.write_all(b"\n").unwrap();
        });
        tagassert(&project, "init")
            .fails()
            .stderr_has("Cargo.toml changed while this command ran");
    });
    assert_eq!(project.read("Cargo.toml"), edited);
    assert!(!project.dir.join("build.rs").exists());
}

#[test]
fn a_file_keeps_its_hard_links() {
    let project = project("edits_link");
    fs::hard_link(project.dir.join("src/a.rs"), project.dir.join("../link.rs")).unwrap();
    migrate(&project).args(["--no-verify"]).ok();
    assert!(project.read("../link.rs").contains("tag_const_assert"));
}

#[test]
#[ignore = "needs root; .ci/platforms runs it"]
fn a_file_keeps_its_owner() {
    let project = project("edits_owner");
    project.as_root("chown 4321:8765 src/lib.rs && chmod 666 src/lib.rs");
    migrate(&project).args(["--no-verify"]).ok();
    assert!(project.read("src/lib.rs").contains("tag_assert"));
    let metadata = project.dir.join("src/lib.rs").metadata().unwrap();
    assert_eq!((metadata.uid(), metadata.gid()), (4321, 8765));
}
