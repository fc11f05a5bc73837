//! tagassert beside its peers: `cargo bench --bench peers [-- SECTION...]`.
//!
//! It prints the tables of `docs/performance.md`, which explains the method. It needs Linux,
//! valgrind and GNU time, and downloads the peers.

mod budget;
mod contracts;
mod counting;
mod first_build;
mod footprint;
mod hot_loop;
mod measure;
mod removal;
mod scaling;
mod schedule;
mod sites;
mod trial;
mod workspace;

use std::env;

const SECTIONS: &[(&str, fn())] = &[
    ("removal", removal::run),
    ("sites", sites::run),
    ("hot-loop", hot_loop::run),
    ("schedule", schedule::run),
    ("footprint", footprint::run),
    ("contracts", contracts::run),
    ("counting", counting::run),
    ("budget", budget::run),
    ("try", trial::run),
    ("first-build", first_build::run),
    ("scaling", scaling::run),
    ("workspace", workspace::run),
];

fn main() {
    let arguments: Vec<_> = env::args().skip(1).collect();
    // `cargo test --all-targets` also runs this program, without the flag.
    if !arguments.iter().any(|argument| argument == "--bench") {
        return;
    }
    let names: Vec<_> = SECTIONS.iter().map(|&(name, _)| name).collect();
    let chosen: Vec<_> = arguments
        .iter()
        .map(String::as_str)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    assert!(
        chosen.iter().all(|name| names.contains(name)),
        "the sections are {names:?}"
    );
    for &(name, run) in SECTIONS {
        if chosen.is_empty() || chosen.contains(&name) {
            println!("\n## {name}");
            run();
        }
    }
}
