//! rustc's dep-info file, which lists what a compilation wrote, read and looked up.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::build_dir;

const PREFIX: &str = "# env-dep:";

#[derive(Debug, Default, PartialEq)]
pub(crate) struct DepInfo {
    /// The files that rustc wrote.
    pub(crate) outputs: Vec<PathBuf>,
    /// The files that rustc read, in order. The crate root is the first.
    pub(crate) files: Vec<PathBuf>,
    /// The variables that the code looked up. One that is set appears as `NAME=VALUE`.
    pub(crate) lookups: Vec<String>,
}

impl DepInfo {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        Ok(Self::parse(&String::from_utf8_lossy(&read(path)?)))
    }

    fn parse(text: &str) -> Self {
        let mut info = Self::default();
        for line in text.lines() {
            if let Some(lookup) = line.strip_prefix(PREFIX) {
                info.lookups.push(lookup.replace(r"\\", r"\"));
            } else if let Some(file) = line.strip_suffix(':') {
                info.files.push(file.replace(r"\ ", " ").into());
            } else if let Some((output, _)) = line.split_once(": ") {
                info.outputs.push(output.replace(r"\ ", " ").into());
            }
        }
        info
    }
}

/// Adds that the compilation depends on `variables`, each of which has a value or is unset.
pub(crate) fn add_variables(path: &Path, variables: &[(String, Option<String>)]) -> Result<()> {
    // A cache may have restored the file as a link to its own copy, which must not change.
    let text = read(path)?;
    build_dir::replace(path, |temporary| {
        let mut file = File::create(temporary)?;
        file.write_all(&text)?;
        for (name, value) in variables {
            match value {
                Some(value) => writeln!(file, "\n{PREFIX}{name}={value}")?,
                None => writeln!(file, "\n{PREFIX}{name}")?,
            }
        }
        Ok(())
    })
}

fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_are_undone() {
        let info = DepInfo::parse(
            r"out/app.d: src/main.rs my\ dir/a.rs

src/main.rs:
my\ dir/a.rs:

# env-dep:SET=1
# env-dep:KEY src\\a.rs:
",
        );
        assert_eq!(info.outputs, [Path::new("out/app.d")]);
        assert_eq!(info.files, ["src/main.rs", "my dir/a.rs"].map(Path::new));
        assert_eq!(info.lookups, ["SET=1", r"KEY src\a.rs:"]);
    }
}
