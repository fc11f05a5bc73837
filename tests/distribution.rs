//! tagassert works from packaged, downloaded and vendored sources, and in unusual directories.

use std::fs;
use std::path::Path;

use testkit::{Project, Run};

const PACKAGES: [&str; 5] = [
    "tagassert",
    "tagassert-build",
    "tagassert-core",
    "tagassert-macros",
    "tagassert-rules",
];

/// A shared `assertions.toml` that names a feature of another member. That member is no longer
/// visible once the package has left its workspace.
fn shared_config(tag: &str) -> String {
    format!("tags = ['{tag}']\nactivate.features.paranoid = ['all']")
}

fn unpack(project: &Project, archive: &Path) {
    project.command("tar", "-xmzf").args([archive]).ok();
}

/// Returns the paths under `dir`, with their modification times.
fn listing(dir: &Path) -> Vec<String> {
    let mut lines = Vec::new();
    for entry in fs::read_dir(dir).unwrap().map(Result::unwrap) {
        let metadata = entry.metadata().unwrap();
        lines.push(format!(
            "{} {:?}",
            entry.path().display(),
            metadata.modified().unwrap()
        ));
        if metadata.is_dir() {
            lines.extend(listing(&entry.path()));
        }
    }
    lines
}

#[test]
fn the_archives_and_a_packaged_library_build_without_writing_to_their_source() {
    let archives = PACKAGES.map(testkit::fresh_archive);
    let cargo = Run::new(env!("CARGO").as_ref(), testkit::checkout());
    cargo
        .args(["package", "--no-verify", "--allow-dirty"])
        .args(PACKAGES.map(|package| format!("--package={package}")))
        .ok();

    let app = Project::plain("dist_app");
    let patch = |package| format!("{package}.path = '{}/{package}-0.1.0'\n", app.dir.display());
    let patches = format!("[patch.crates-io]\n{}", PACKAGES.map(patch).concat());
    for (package, archive) in PACKAGES.iter().zip(&archives) {
        unpack(&app, archive);
        let licence = app.read(&format!("{package}-0.1.0/LICENSE-MIT"));
        assert!(licence.starts_with("MIT License"), "{package}");
    }

    let library = Project::plain("dist_lib");
    library
        .manifest(
            "[dependencies]\ntagassert = '0.1'\n[build-dependencies]\ntagassert-build = '0.1'",
        )
        .manifest(&patches)
        .file("build.rs", "fn main() { tagassert_build::configure() }")
        .file("assertions.toml", shared_config("heap"))
        .file(
            "src/lib.rs",
            "pub const ON: bool = tagassert::enabled!(heap);",
        );
    let archive = testkit::fresh_archive("dist_lib");
    // Without a lock file, packaging does not ask a registry for tagassert.
    library
        .cargo("package --no-verify --allow-dirty --exclude-lockfile")
        .ok();
    unpack(&app, &archive);

    app.manifest("[dependencies]\ndist_lib.path = 'dist_lib-0.1.0'")
        .manifest(&patches)
        .file("src/main.rs", "fn main() { print!(\"{}\", dist_lib::ON) }");
    app.cargo("tree").ok();
    let before = listing(&app.dir);
    let output = app.cargo("run").tags("dist_lib::heap").ok();
    assert_eq!(
        output.warnings(),
        [
            "dist_lib@0.1.0: assertions.toml:2:19: Cargo.toml has no feature `paranoid`; add it under [features]"
        ]
    );
    assert_eq!(output.stdout, "true");
    assert_eq!(listing(&app.dir), before);
}

/// Cargo shows no warning from a git or registry dependency, so the application gives it.
#[test]
fn a_downloaded_dependencys_tags_are_known_to_the_application() {
    let app = Project::new("dist_git_app", "");
    let library = app.neighbour("../dist_git_lib", &shared_config("deep"));
    let root = format!("path = '{}", testkit::checkout().display());
    library
        .edit("Cargo.toml", &format!("{root}/builder'"), "version = '0.1'")
        .edit("Cargo.toml", &format!("{root}'"), "version = '0.1'")
        .file(
            "src/lib.rs",
            "mod inner {}\npub const ON: bool = tagassert::enabled!(deep);",
        )
        .file(
            "stub/Cargo.toml",
            "[package]\nname = 'stub'\nedition = '2024'\n[workspace]",
        )
        .file("stub/src/lib.rs", "")
        .commit();

    // Offline, Cargo will not even clone a local repository. Asking it for a package without
    // dependencies has it clone this one without going to a registry.
    let cloner = Project::empty("dist_git_cloner");
    let url = format!("git = 'file://{}'", library.dir.display());
    let manifest = format!("[package]\nname = 'cloner'\n[workspace]\n[dependencies]\nstub.{url}");
    cloner.file("Cargo.toml", manifest).file("src/lib.rs", "");
    cloner.cargo("fetch").env("CARGO_NET_OFFLINE", "false").ok();

    app.dependency(&format!("dist_git_lib.{url}"))
        .manifest(&format!(
            "[patch.crates-io]\ntagassert.{root}'\ntagassert-build.{root}/builder'"
        ))
        .file(
            "src/main.rs",
            "fn main() { print!(\"{}\", dist_git_lib::ON) }",
        );

    assert_eq!(
        app.cargo("run")
            .tags("deep,dist_git_lib::inner")
            .clean()
            .stdout,
        "true"
    );
    app.cargo("check")
        .tags("dist_git_lib::depe")
        .ok()
        .stderr_has("did you mean `dist_git_lib::deep`?");
}

#[test]
fn an_explicit_target_and_a_path_with_spaces_and_accents() {
    let project = Project::new("dist_paths", "");
    project.print_active_tags().file("réglages à part/mes tags.toml", "tags = ['heap']").file(
        "build.rs",
        "fn main() { tagassert_build::Builder::new().file(\"réglages à part/mes tags.toml\").configure() }",
    );
    let moved = Project {
        name: project.name,
        dir: project.dir.with_file_name("mon projet été"),
    };
    fs::rename(&project.dir, &moved.dir).unwrap();

    let run = || moved.cargo("run --target host-tuple").tags("all").clean();
    assert_eq!(run().stdout, "heap");
    run().stderr_lacks("Compiling");
    moved.file("réglages à part/mes tags.toml", "tags = ['bounds']");
    assert_eq!(run().stdout, "bounds");
}

#[test]
fn a_vendored_dependency_does_not_watch_the_application() {
    let app = Project::new("dist_vendor_app", "tags = ['mine']");
    let root = testkit::checkout().display();
    let sources = "registries.private.index = 'file:///nowhere'
        source.private = { registry = 'file:///nowhere', replace-with = 'copies' }
        source.copies.directory = 'copies'";
    app.file(".cargo/config.toml", sources)
        .dependency("dist_vendored = { version = '0.1', registry = 'private' }")
        .manifest(&format!(
            "[patch.crates-io]\ntagassert.path = '{root}'\ntagassert-build.path = '{root}/builder'"
        ))
        .print_active_tags();
    app.neighbour("copies/dist_vendored", "tags = ['theirs']")
        .edit(
            "Cargo.toml",
            &format!("path = '{root}/builder'"),
            "version = '0.1'",
        )
        .edit("Cargo.toml", &format!("path = '{root}'"), "version = '0.1'")
        .file(".cargo-checksum.json", r#"{"files":{}}"#)
        .file("src/lib.rs", "");

    let check = || app.cargo("check -v").tags("mine").clean();
    check();
    app.file("assertions.toml", "tags = ['mine', 'more']")
        .manifest("# A comment.");
    check().stderr_has("Fresh dist_vendored");
}
