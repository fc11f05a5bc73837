//! Makes the copy of the crate that gets the contracts, and runs Cargo on it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{self, Path, PathBuf};
use std::process::{Command, Output};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use cargo_metadata::Message;
use cargo_metadata::diagnostic::{Diagnostic, DiagnosticSpan};

use crate::places::{self, Kind, Place};

pub(crate) struct Copy {
    dir: PathBuf,
    flags: Vec<String>,
    /// The original text of each file under `src`.
    sources: BTreeMap<PathBuf, String>,
    pub(crate) places: Vec<Place>,
}

impl Copy {
    pub(crate) fn new(original: &Path, flags: &[String]) -> Result<Self> {
        let checkout = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("..")
            .canonicalize()?;
        let name = original.canonicalize()?;
        let target =
            env::var_os("CARGO_TARGET_DIR").map_or_else(|| checkout.join("target"), PathBuf::from);
        let dir = path::absolute(target.join("annotated"))?.join(
            name.file_name()
                .context("the path has no directory name; name a crate's directory")?,
        );
        let _ = fs::remove_dir_all(&dir);
        let mut sources = BTreeMap::new();
        for path in glob::glob(&format!(
            "{}/**/*",
            glob::Pattern::escape(&original.to_string_lossy())
        ))? {
            let path = path?;
            let relative = path.strip_prefix(original)?;
            if path.is_file() && !relative.starts_with("target") {
                fs::create_dir_all(dir.join(relative).with_file_name(""))?;
                fs::write(dir.join(relative), fs::read(&path)?)?;
                let is_rust = path.extension().is_some_and(|extension| extension == "rs");
                if is_rust && relative.starts_with("src") {
                    sources.insert(relative.to_owned(), fs::read_to_string(&path)?);
                }
            }
        }
        let manifest = fs::read_to_string(dir.join("Cargo.toml"))?;
        if !manifest.contains("[workspace") {
            fs::write(dir.join("Cargo.toml"), manifest + "\n[workspace]\n")?;
        }
        fs::write(dir.join("assertions.toml"), "tags = ['t']")?;
        let init = Command::new(env!("CARGO"))
            .args([
                "run",
                "--quiet",
                "--package=cargo-tagassert",
                "--",
                "init",
                "--path",
                ".",
                "--manifest-path",
            ])
            .arg(dir.join("Cargo.toml"))
            .current_dir(&checkout)
            .output()?;
        ensure!(
            init.status.success(),
            "{}",
            String::from_utf8_lossy(&init.stderr)
        );
        Ok(Self {
            places: sources
                .iter()
                .flat_map(|(file, text)| places::of(file, text))
                .collect(),
            flags: flags.to_vec(),
            dir,
            sources,
        })
    }

    /// Writes the sources, with a contract under `tag` at each place that is to have one.
    pub(crate) fn annotate(&self, tag: &str) -> Result<()> {
        for (file, text) in &self.sources {
            let mut text = text.clone();
            for place in self
                .places
                .iter()
                .rev()
                .filter(|place| place.is_annotated && place.file == *file)
            {
                text.insert_str(place.offset, &place.attributes(tag));
            }
            fs::write(self.dir.join(file), text)?;
        }
        Ok(())
    }

    /// Returns the diagnostics of rustc and Clippy for the library and its tests.
    pub(crate) fn check(&self, rules: &str) -> Result<Vec<Diagnostic>> {
        let output = self.cargo(
            &["clippy", "--tests", "--keep-going", "--message-format=json"],
            rules,
        )?;
        let diagnostics = Message::parse_stream(&output.stdout[..])
            .flatten()
            .filter_map(|message| match message {
                Message::CompilerMessage(compiler) => Some(compiler.message),
                _ => None,
            })
            .filter(|diagnostic| !diagnostic.spans.is_empty());
        Ok(diagnostics.collect())
    }

    /// Runs the tests, and returns the line of output that gives each test's result.
    pub(crate) fn test(&self, rules: &str) -> Result<BTreeSet<String>> {
        let output = self.cargo(&["test", "--no-fail-fast"], rules)?;
        let lines = String::from_utf8_lossy(&output.stdout).into_owned();
        let results = lines
            .lines()
            .filter(|line| line.starts_with("test ") && line.contains(" ... "));
        Ok(results.map(str::to_owned).collect())
    }

    /// The position of the innermost place that `diagnostic` points into, and that has a contract.
    pub(crate) fn place_of(&self, diagnostic: &Diagnostic) -> Option<usize> {
        let mut spans: Vec<_> = diagnostic.spans.iter().collect();
        spans.sort_by_key(|span| !span.is_primary);
        spans.into_iter().find_map(|span| self.place_at(span))
    }

    fn place_at(&self, span: &DiagnosticSpan) -> Option<usize> {
        let is_around = |place: &Place| {
            place.is_annotated
                && place.kind != Kind::Call
                && place.file == Path::new(&span.file_name)
                && place.lines.contains(&span.line_start)
        };
        self.places
            .iter()
            .rposition(is_around)
            .or_else(|| self.place_at(&span.expansion.as_ref()?.span))
    }

    fn cargo(&self, command: &[&str], rules: &str) -> Result<Output> {
        Command::new(env!("CARGO"))
            .args(command)
            .args(&self.flags)
            .current_dir(&self.dir)
            .env("CARGO_TARGET_DIR", self.dir.with_file_name("target"))
            .env("CARGO_PROFILE_DEV_DEBUG", "false")
            .env(
                "RUSTFLAGS",
                "--cap-lints=warn -Wclippy::pedantic -Wclippy::nursery",
            )
            .env("ASSERT_TAGS", rules)
            .output()
            .context("cannot run Cargo")
    }
}
