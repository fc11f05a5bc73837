//! Writes consumer crates and builds them with the real Cargo, all in one target directory.
//!
//! A helper panics when it cannot do its job, which fails the test that called it.

#![allow(
    clippy::missing_panics_doc,
    clippy::must_use_candidate,
    clippy::return_self_not_must_use,
    reason = "these are test helpers"
)]

mod project;
mod run;

use std::path::{Path, PathBuf};
use std::{env, fs};

use object::{Object, ObjectSection};

pub use crate::project::Project;
pub use crate::run::{Output, Run};

/// The root of this repository.
pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The directory for everything that the tests write, inside this repository's target directory.
pub fn scratch() -> PathBuf {
    // The running test is TARGET/PROFILE/deps/NAME.
    env::current_exe()
        .unwrap()
        .ancestors()
        .nth(3)
        .unwrap()
        .join("consumers")
}

/// The target directory that all consumers share.
pub fn target_dir() -> PathBuf {
    scratch().join("target")
}

/// The target that consumers are built for, if `TESTKIT_TARGET` names one. Their programs are then
/// run by Cargo's `CARGO_TARGET_<TRIPLE>_RUNNER`.
pub fn target() -> Option<String> {
    env::var("TESTKIT_TARGET").ok()
}

/// Whether consumers are programs for Windows.
pub fn is_windows() -> bool {
    target().map_or(cfg!(windows), |target| target.contains("windows"))
}

/// The bytes of each section of an executable, by name.
pub fn sections<const N: usize>(executable: &Path, names: [&str; N]) -> [Vec<u8>; N] {
    let bytes = fs::read(executable).unwrap();
    let file = object::File::parse(&*bytes).unwrap();
    names.map(|name| {
        file.section_by_name(name)
            .expect(name)
            .data()
            .unwrap()
            .to_vec()
    })
}

/// The bytes that each thread needs for the thread-locals of an ELF executable.
pub fn thread_local_size(executable: &Path) -> u64 {
    let bytes = fs::read(executable).unwrap();
    let file = object::File::parse(&*bytes).unwrap();
    let sections = [".tdata", ".tbss"].map(|name| file.section_by_name(name));
    sections.iter().flatten().map(ObjectSection::size).sum()
}

/// Compares `actual` with a file of this repository, or overwrites the file if `BLESS` is set.
#[track_caller]
pub fn assert_snapshot(path: &str, actual: &str) {
    let file = checkout().join(path);
    if env::var_os("BLESS").is_some() {
        fs::write(&file, actual).unwrap();
    }
    let expected = fs::read_to_string(&file)
        .unwrap_or_default()
        .replace("\r\n", "\n");
    assert!(
        actual == expected,
        "{path} differs; if that is right, rerun with BLESS=1\n\
         --- expected\n{expected}\n--- actual\n{actual}"
    );
}

/// Returns the language and the text of each fenced block in the Markdown `page`.
pub fn fenced_blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.map(|block| block.split_once('\n').unwrap())
}

/// Returns the path at which `cargo package` writes the archive of `package`, and removes any old
/// archive. Cargo 1.93.0 does not truncate the file, so a shorter archive would end in old bytes.
pub fn fresh_archive(package: &str) -> PathBuf {
    let path = target_dir().join(format!("package/{package}-0.1.0.crate"));
    let _ = fs::remove_file(&path);
    path
}
