//! The other packages of this build that use tagassert.
//!
//! Cargo tells a build script nothing about them, so they are found through `Cargo.lock`. What is
//! found never changes a tag's state: it only decides whether an unknown name is reported.
//! `docs/activation.md` promises what is read.

mod lockfile;
mod skim;

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use tagassert_core::{CONFIG_FILE, name};

use self::lockfile::{Lockfile, User};
use crate::cargo::{self, Build};
use crate::config::Config;
use crate::manifest::{self, Manifest};
use crate::package::TagNames;

#[derive(Default)]
pub(crate) struct Neighbourhood {
    /// None if the project that builds this package was not found.
    pub(crate) lockfiles: Vec<PathBuf>,
    pub(crate) packages: Vec<Neighbour>,
    /// The names of the users whose source was not found.
    pub(crate) unread: Vec<String>,
}

pub(crate) struct Neighbour {
    /// With `-` as `_`.
    pub(crate) name: String,
    /// Whether it is a workspace member or a path dependency.
    pub(crate) is_local: bool,
    pub(crate) manifest: Manifest,
    sources: OnceCell<Sources>,
}

/// Where a neighbour's tags come from. Its build script cannot be run from here, so every string
/// in that counts as a possible argument of `Builder::file` or `Builder::tag`.
struct Sources {
    script: PathBuf,
    strings: Vec<String>,
    /// The configuration files, with their text.
    files: Vec<(PathBuf, String)>,
}

impl Neighbourhood {
    pub(crate) fn discover(build: &Build) -> Self {
        let mut found = Self::default();
        // Cargo hides the warnings of a downloaded package.
        if cargo::home().is_some_and(|home| build.manifest_dir.starts_with(home)) {
            return found;
        }
        for lockfile in Lockfile::find(build) {
            let (mut local, downloaded): (Vec<_>, Vec<_>) = lockfile
                .users
                .iter()
                .partition(|user| user.source.is_none());
            found.search(vec![lockfile.project().to_owned()], &mut local, build);
            for user in downloaded {
                let mut wanted = vec![user];
                found.search(
                    download_directories(lockfile.project(), user),
                    &mut wanted,
                    build,
                );
                local.append(&mut wanted);
            }
            found
                .unread
                .extend(local.iter().map(|user| name::of_package(&user.name)));
            found.lockfiles.push(lockfile.path);
        }
        found
    }

    /// Follows members and paths from `roots`, until none of `wanted` is left.
    fn search(&mut self, mut dirs: Vec<PathBuf>, wanted: &mut Vec<&User>, build: &Build) {
        let roots = dirs.len();
        let mut visited = BTreeSet::new();
        let own = build.manifest_dir.canonicalize().ok();
        let mut at = 0;
        while at < dirs.len() && !wanted.is_empty() {
            let dir = dirs[at].canonicalize().ok();
            at += 1;
            let Some(dir) =
                dir.filter(|dir| dir.is_dir() && visited.insert(dir.clone().into_os_string()))
            else {
                continue;
            };
            let manifest = Manifest::read(&dir);
            if at <= roots {
                dirs.append(&mut manifest.members());
            }
            dirs.extend(skim::values(manifest.text(), "path").map(|path| dir.join(path)));

            let package = manifest.text().split_once("[package]").unzip().1;
            let name = package.and_then(|text| skim::values(text, "name").next());
            if let Some(position) = wanted.iter().position(|user| Some(&*user.name) == name)
                && own.as_ref() != Some(&dir)
            {
                let user = wanted.swap_remove(position);
                self.packages.push(Neighbour {
                    name: name::of_package(&user.name),
                    is_local: user.source.is_none(),
                    manifest,
                    sources: OnceCell::new(),
                });
            }
        }
    }
}

/// Where Cargo unpacks a registry or git package, and where `cargo vendor` puts it.
fn download_directories(
    project: &Path,
    User {
        name,
        version,
        source,
    }: &User,
) -> Vec<PathBuf> {
    let commit = source
        .as_ref()
        .and_then(|it| it.rsplit_once('#')?.1.get(..7));
    let glob = match commit {
        Some(commit) => format!("git/checkouts/*/{commit}"),
        None => format!("registry/src/*/{name}-{version}"),
    };
    let mut dirs = cargo::home().map_or_else(Vec::new, |home| manifest::expand(&home, &glob));
    dirs.extend(
        [format!("vendor/{name}-{version}"), format!("vendor/{name}")].map(|it| project.join(it)),
    );
    dirs
}

impl Neighbour {
    /// Whether `word` can be in the name of one of its tags. This is far cheaper than to know them.
    pub(crate) fn mentions(&self, word: &str) -> bool {
        let Sources { strings, files, .. } = self.sources();
        let mut texts = files
            .iter()
            .map(|(_, text)| text)
            .chain(strings)
            .chain([&self.name]);
        texts.any(|text| text.contains(word))
    }

    pub(crate) fn tags(&self) -> Vec<String> {
        let Sources { strings, files, .. } = self.sources();
        let mut tags = strings.clone();
        for (file, _) in files {
            if let Ok(config) = Config::read(&self.manifest.dir, file) {
                tags.extend(config.tag_names());
            }
        }
        tags
    }

    pub(crate) fn tag_names(&self) -> TagNames {
        TagNames::new(&self.name, &self.tags())
    }

    /// Whether it reads the configuration at the canonical path `file`.
    pub(crate) fn reads(&self, file: &Path) -> bool {
        let mut files = self.sources().files.iter();
        files.any(|(path, _)| path.canonicalize().is_ok_and(|path| path == file))
    }

    /// The files that its tags and features come from.
    pub(crate) fn inputs(&self) -> Vec<PathBuf> {
        let Sources { script, files, .. } = self.sources();
        let mut inputs = vec![self.manifest.path(), script.clone()];
        inputs.extend(files.iter().map(|(path, _)| path.clone()));
        // Cargo reruns a script in every build if a file that it watches is missing.
        inputs.retain(|path| path.exists());
        inputs
    }

    fn sources(&self) -> &Sources {
        self.sources.get_or_init(|| {
            let dir = &self.manifest.dir;
            let script = dir.join(
                skim::values(self.manifest.text(), "build")
                    .next()
                    .unwrap_or("build.rs"),
            );
            let code = fs::read_to_string(&script).unwrap_or_default();
            let (mut strings, mut files) = (Vec::new(), Vec::new());
            for string in skim::strings(&code).chain([CONFIG_FILE]) {
                if Path::new(string).extension().is_none_or(|it| it != "toml") {
                    strings.push(string.to_owned());
                } else if let Ok(bytes) = fs::read(dir.join(string)) {
                    // Without its NULs, the ASCII in UTF-16 can be searched too.
                    files.push((
                        dir.join(string),
                        String::from_utf8_lossy(&bytes).replace('\0', ""),
                    ));
                }
            }
            Sources {
                script,
                strings,
                files,
            }
        })
    }
}
