//! Builds tagassert and the two shims, as a small Cargo workspace under `target/tagassert/library`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use cargo_metadata::semver::Version;
use cargo_metadata::{Artifact, Message};
use serde::{Deserialize, Serialize};
use tagassert_core::cover::RUNTIME_VAR;

use crate::cargo::options::Build;
use crate::cargo::toolchain::{Target, Toolchain};
use crate::cargo::{self, FACADE, build_dir, config};
use crate::output::{child, shell};
use crate::setup::origin::Origin;

/// The first version of Rust that has `debug_assert_matches!`.
const HAS_MATCHES: Version = Version::new(1, 96, 0);

/// The profile states each setting that the user's configuration of `release` could otherwise
/// change. Code that can unwind also links into a program that aborts.
const WORKSPACE: &str = r#"
[workspace]
members = ["core", "std"]
resolver = "3"

[profile.shims]
inherits = "release"
lto = false
opt-level = 3
panic = "unwind"
"#;

/// The compiled library for one target.
#[derive(Serialize, Deserialize)]
pub(super) struct Library {
    pub(super) triple: String,
    /// The name and the file of each shim: `core`, and `std` if the target has it.
    pub(super) shims: Vec<(String, PathBuf)>,
    /// The file of the crate `tagassert`.
    pub(super) runtime: PathBuf,
    /// Every file that rustc needs in order to load those crates.
    pub(super) files: Vec<PathBuf>,
    /// The file that exists once the library has passed the probe.
    pub(super) proof: PathBuf,
}

impl Library {
    /// Builds the library in a directory under `home`, unless it is up to date.
    pub(super) fn build(
        home: &Path,
        origin: &Origin,
        toolchain: &Toolchain,
        target: &Target,
        build: &Build,
    ) -> Result<Self> {
        let dir = home.join(build_dir::hash((&toolchain.description, origin)));
        let triple = &target.triple;
        let proof = dir.join(format!("{triple}.probed"));
        if !proof.exists() {
            let version = &toolchain.version;
            let what = format!("tagassert's library, once for Rust {version} and {triple}");
            shell::status("Building", what);
        }
        write_workspace(&dir, origin, toolchain)?;

        let mut cargo = build_command(&dir, origin, toolchain);
        let shim = if target.has_std { "std" } else { "core" };
        cargo.args(["--target", triple, "--package", &package_name(shim)]);
        cargo.args(build.global.is_offline().then_some("--offline"));
        let output = child::output(&mut cargo)?;
        ensure!(
            output.status.success(),
            "cannot build tagassert's library, for the reason above; the first run needs the network, \
             and `--path` or `--git` must name the version of tagassert that this command came from"
        );
        let mut artifacts = Vec::new();
        for message in Message::parse_stream(&output.stdout[..]) {
            if let Message::CompilerArtifact(artifact) = message? {
                artifacts.push(artifact);
            }
        }

        Self::of_artifacts(&artifacts, proof, target)
    }

    fn of_artifacts(artifacts: &[Artifact], proof: PathBuf, target: &Target) -> Result<Self> {
        let target_dir = proof.with_file_name("target").join(&target.triple);
        let mut files = Vec::new();
        let mut rlibs = BTreeMap::new();
        for artifact in artifacts {
            for file in artifact.filenames.iter().map(PathBuf::from) {
                if artifact.target.is_proc_macro() {
                    files.push(file);
                } else if file.starts_with(&target_dir)
                    && file.extension() == Some("rmeta".as_ref())
                {
                    // Cargo reports the shim's rlib under another name, which rustc would not pair
                    // with the metadata.
                    let rlib = file.with_extension("rlib");
                    rlibs.insert(artifact.target.name.as_str(), rlib.clone());
                    files.extend([file, rlib]);
                }
            }
        }
        files.sort();
        let shim = |name: &str| Some((name.to_owned(), rlibs.get(&*package_name(name))?.clone()));
        let runtime = rlibs.get(FACADE).cloned();
        Ok(Self {
            triple: target.triple.clone(),
            shims: ["core", "std"].into_iter().filter_map(shim).collect(),
            runtime: runtime.context("Cargo did not report the library that it built")?,
            files,
            proof,
        })
    }
}

/// Returns the arguments that make `rlib` the crate `name`. Cargo may have left the metadata out of
/// the rlib, so they name both files.
pub(super) fn extern_flags(name: &str, rlib: &Path) -> [String; 2] {
    [rlib, &rlib.with_extension("rmeta")].map(|file| format!("--extern={name}={}", file.display()))
}

fn package_name(shim: &str) -> String {
    format!("tagassert_{shim}_shim")
}

fn write_workspace(dir: &Path, origin: &Origin, toolchain: &Toolchain) -> Result<()> {
    let mut dependency = origin.dependency();
    dependency.insert("default-features", false.into());
    let workspace = format!("{WORKSPACE}\n[workspace.dependencies]\n{FACADE} = {dependency}\n");
    build_dir::write(&dir.join("Cargo.toml"), &workspace)?;

    // The command's own versions of the dependencies are known to work.
    let lock = dir.join("Cargo.lock");
    if let Origin::Checkout(checkout) = origin
        && !lock.exists()
        && let Ok(text) = fs::read_to_string(checkout.join("Cargo.lock"))
    {
        build_dir::write(&lock, &text)?;
    }

    let core = package_name("core");
    let shims = [
        ("core", "'_try'", String::new()),
        ("std", "'_try', 'std'", format!("{core}.path = '../core'")),
    ];
    for (name, features, more_dependencies) in shims {
        let package = package_name(name);
        let manifest = format!(
            "[package]\nname = '{package}'\nedition = '2024'\n\n[dependencies]\n\
             {FACADE} = {{ workspace = true, features = [{features}] }}\n{more_dependencies}\n"
        );
        build_dir::write(&dir.join(name).join("Cargo.toml"), &manifest)?;
        build_dir::write(&dir.join(name).join("src/lib.rs"), &shim(name, toolchain))?;
    }
    Ok(())
}

/// The source of the shim for the crate `real`.
fn shim(real: &str, toolchain: &Toolchain) -> String {
    let macros =
        "pub use ::tagassert::__private::{debug_assert, debug_assert_eq, debug_assert_ne};";
    let mut source = format!(
        "#![no_std]\n\
         extern crate {real} as real;\n\
         pub use real::*;\n\
         {macros}\n\
         #[doc(hidden)] pub use {{::core as __real_core, ::tagassert as __tagassert}};\n"
    );
    if toolchain.version >= HAS_MATCHES {
        source += "pub use ::tagassert::__private::debug_assert_matches;\n";
    }
    let preludes = ["v1", "rust_2015", "rust_2018", "rust_2021", "rust_2024"]
        .map(|name| format!("pub mod {name} {{ pub use real::prelude::{name}::*; {macros} }}\n"));
    source + "pub mod prelude {\npub use real::prelude::*;\n" + &preludes.concat() + "}\n"
}

/// A `cargo build` with the project's compiler and linker, but with none of its other
/// configuration.
fn build_command(dir: &Path, origin: &Origin, toolchain: &Toolchain) -> Command {
    let mut cargo = cargo::command();
    cargo.args(["build", "--quiet", "--profile=shims"]);
    cargo.arg("--message-format=json-render-diagnostics");
    cargo.arg("--manifest-path").arg(dir.join("Cargo.toml"));
    // Cargo reads its configuration from the current directory and its parents. The project's may
    // replace the registry with vendored sources, which lack our dependencies.
    cargo.current_dir(dir.ancestors().last().unwrap_or(dir));
    match &toolchain.custom_rustc {
        Some(rustc) => cargo.env("RUSTC", rustc),
        // Outside the project, rustup would not see its `rust-toolchain.toml`.
        None => cargo.env("RUSTUP_TOOLCHAIN", &toolchain.sysroot),
    };
    // Our build scripts and macros have to be linked, and the machine may have no default linker.
    if let Some(linker) = &toolchain.linker {
        cargo.env(
            config::variable_for(&format!("target.{}.linker", toolchain.host)),
            linker,
        );
    }
    for name in ["CARGO_TARGET_DIR", "CARGO_BUILD_BUILD_DIR"] {
        cargo.env(name, dir.join("target"));
    }
    for name in ["RUSTC_WRAPPER", "RUSTC_WORKSPACE_WRAPPER"] {
        cargo.env(name, "");
    }
    // This replaces the user's flags. A project that uses LTO needs the bitcode. Lints cannot be
    // capped at `allow`, because Cargo learns from a warning which crate types a target lacks.
    cargo.env(
        "CARGO_ENCODED_RUSTFLAGS",
        "-Cembed-bitcode=yes\x1f--cap-lints=warn",
    );
    // The counters cost nothing where no check uses them, so `try` and `cover` share one library.
    cargo.env(RUNTIME_VAR, "1");
    cargo.envs(origin.variable()).stderr(Stdio::inherit());
    cargo
}
