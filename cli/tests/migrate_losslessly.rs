//! `migrate` keeps every comment and attribute of generated files, in each of its modes.

mod common;

use common::tagassert;
use fastrand::Rng;
use testkit::Project;

const SEED: u64 = 1;
const PROGRAMS: usize = 30;

// In the pieces below, `@` becomes a marker that is unique in its file, and that has to survive.
// `~` becomes a space, a line break or a comment.

const HEADERS: [&str; 7] = [
    "//! @\n",
    "/*! @ */",
    "// @\n",
    "/* @\n\n é */",
    "#![allow(@)]",
    "#![doc = \"// @\"]",
    "#![cfg_attr(debug_assertions, allow(@))]",
];

const ITEMS: [&str; 13] = [
    "use~core::debug_assert~;",
    "use std::{~debug_assert_eq,~debug_assert_ne~};",
    "use core::{debug_assert,~@,~{debug_assert_eq}};",
    "/// @\n#[cfg(all())]~use crate::slow;",
    "/** @ */ use~crate::{slow~};",
    "// @\n",
    "/// @\n#[allow(@)] fn f() { debug_assert!(~1 < 2~); slow!(~true); }",
    "fn f() { #![allow(@)]~use core::debug_assert; core~::~debug_assert_eq!(1,~1); }",
    "mod inner { //! @\n use crate::slow; fn f() { slow!(true) } }",
    "const fn f() { #![allow(@)]~debug_assert~!(true); }",
    "fn f() { #![allow(@)]~#[cfg(debug_assertions)]~assert!(true); }",
    "fn f() { if~cfg!(debug_assertions)~{~panic!()~} #[cfg(debug_assertions)]~{ assert!(true); } }",
    "fn f() { if !cfg!(~debug_assertions)~{ return; } assert!(true); }",
];

const SPACES: [&str; 7] = [
    " ",
    "\n",
    "\n\n",
    "\n    ",
    " // @\n",
    " /* @ */ ",
    "\n\t// @\n",
];

/// The text of a file, and the markers in it.
fn generate(rng: &mut Rng) -> (String, Vec<String>) {
    let mut pieces = Vec::new();
    for (choices, count) in [(&HEADERS[..], rng.usize(..4)), (&ITEMS, rng.usize(1..6))] {
        pieces.extend((0..count).map(|_| choices[rng.usize(..choices.len())]));
    }
    let mut text = format!("~{}~", pieces.join("~"));
    while text.contains('~') {
        text = text.replacen('~', SPACES[rng.usize(..SPACES.len())], 1);
    }
    let markers: Vec<_> = (0..text.matches('@').count())
        .map(|number| format!("marker_{number}_"))
        .collect();
    for marker in &markers {
        text = text.replacen('@', marker, 1);
    }
    if rng.u8(..4) == 0 {
        text = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    }
    (text, markers)
}

#[test]
fn the_result_parses_and_has_every_comment_and_attribute() {
    let modes = [
        "",
        "--map slow=slow",
        "--optional",
        "--keep-names",
        "--keep-names --optional --map slow=_",
    ];
    let mut rng = Rng::with_seed(SEED);
    for mode in modes {
        let project = Project::plain("lossless");
        // Each program is a crate root, which the setup edits too.
        let files: Vec<_> = (0..PROGRAMS)
            .map(|number| format!("src/bin/program_{number}.rs"))
            .chain(["src/lib.rs".to_owned(), "src/module.rs".to_owned()])
            .map(|path| (path, generate(&mut rng)))
            .collect();
        for (path, (text, _)) in &files {
            project.file(path, text);
        }
        let command = format!("migrate {mode} --no-verify --allow-dirty --path");
        tagassert(&project, &command)
            .args([testkit::checkout()])
            .ok();

        let mut changed = 0;
        for (path, (before, markers)) in &files {
            let after = project.read(path);
            let story = format!("`{mode}` turned\n{before}\ninto\n{after}");
            let old = syn::parse_file(before).expect(before);
            let new = syn::parse_file(&after).expect(&story);
            assert_eq!(new.attrs.len(), old.attrs.len(), "{story}");
            for marker in markers {
                assert_eq!(after.matches(marker).count(), 1, "{marker}: {story}");
            }
            changed += usize::from(after != *before);
        }
        assert!(changed > PROGRAMS / 2, "`{mode}` changed {changed} files");
    }
}

#[test]
fn the_comments_of_removed_code_stay_where_they_were() {
    let before = "//! Docs
#![forbid(unsafe_code)]

// Above
use core::debug_assert;
pub fn f() {
    /// Its own
    use core::debug_assert_eq;
    #[cfg(debug_assertions)]
    // Between
    debug_assert!(true);
}
";
    let after = "//! Docs
#![forbid(unsafe_code)]

// Above
pub fn f() {
    // Its own
    // Between
    tagassert::tag_assert!(_, true);
}
";
    let project = Project::new("lossless_places", "activate.debug = ['all']");
    project.file("src/lib.rs", before);
    tagassert(&project, "migrate --no-verify --allow-dirty").ok();
    assert_eq!(project.read("src/lib.rs"), after);
}
