//! The other packages of this build that use tagassert.
//!
//! Cargo tells a build script nothing about them, so they are found through `Cargo.lock`. What is
//! found never changes a tag's state: it only decides whether an unknown name is reported.
//! `docs/activation.md` promises what is read.

mod lockfile;
mod skim;

use std::cell::OnceCell;
use std::fs;
use std::path::{Path, PathBuf};
use std::slice;

use tagassert_core::index::Index;
use tagassert_core::{CONFIG_FILE, name};

use self::lockfile::{Lockfile, User};
use crate::cargo::{self, Build};
use crate::config::Config;
use crate::manifest::Manifest;
use crate::package::TagNames;
use crate::paths;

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
    /// The configuration files.
    files: Vec<PathBuf>,
    /// The package's name, the script and the files, one after the other.
    text: String,
}

impl Neighbourhood {
    pub(crate) fn discover(build: &Build) -> Self {
        let mut found = Self::default();
        // Cargo hides the warnings of a downloaded package.
        if cargo::home().is_some_and(|home| build.manifest_dir.starts_with(home)) {
            return found;
        }
        for lockfile in &Lockfile::find(build) {
            let mut local = Vec::new();
            for user in &lockfile.users {
                if user.source.is_none() {
                    local.push(user);
                } else {
                    found.search(
                        download_directories(lockfile.project(), user),
                        vec![user],
                        build,
                    );
                }
            }
            found.search(vec![lockfile.project().to_owned()], local, build);
            found.lockfiles.push(lockfile.path.clone());
        }
        found
    }

    /// Follows members and paths from `dirs`, until none of `wanted` is left.
    fn search(&mut self, mut dirs: Vec<PathBuf>, mut wanted: Vec<&User>, build: &Build) {
        let (roots, mut visited) = (dirs.len(), Index::default());
        let own = build.manifest_dir.canonicalize().unwrap_or_default();
        let mut at = 0;
        while at < dirs.len() && !wanted.is_empty() {
            let dir = dirs[at].canonicalize().unwrap_or_default();
            at += 1;
            if !dir.is_dir() || !visited.insert(&dir.to_string_lossy()) {
                continue;
            }
            let manifest = Manifest::read(&dir);
            if at <= roots {
                dirs.append(&mut manifest.members());
            }
            for path in &skim::values(manifest.text(), "path") {
                dirs.push(dir.join(path));
            }
            if dir != own
                && let Some((_, package)) = manifest.text().split_once("[package]")
                && let Some(name) = skim::value(package, "name")
                && let Some(position) = wanted.iter().position(|user| user.name == name)
            {
                self.packages.push(Neighbour {
                    name: name::of_package(name),
                    is_local: wanted.swap_remove(position).source.is_none(),
                    manifest,
                    sources: OnceCell::new(),
                });
            }
        }
        for user in &wanted {
            self.unread.push(name::of_package(&user.name));
        }
    }
}

/// Where Cargo unpacks a registry or git package, and where `cargo vendor` puts it.
fn download_directories(project: &Path, user: &User) -> Vec<PathBuf> {
    let (name, version) = (&user.name, &user.version);
    let glob = match user.source.as_deref().unwrap_or_default().split_once('#') {
        Some((_, commit)) => format!("git/checkouts/*/{commit:.7}"),
        None => format!("registry/src/*/{name}-{version}"),
    };
    let mut dirs = cargo::home().map_or_else(Vec::new, |home| paths::expand(&home, &glob));
    dirs.push(project.join(format!("vendor/{name}-{version}")));
    dirs.push(project.join(format!("vendor/{name}")));
    dirs
}

impl Neighbour {
    /// Whether `word` can be in the name of one of its tags. This is far cheaper than to know them.
    pub(crate) fn mentions(&self, word: &str) -> bool {
        self.sources().text.contains(word)
    }

    pub(crate) fn tags(&self) -> Vec<String> {
        let Sources { strings, files, .. } = self.sources();
        let mut tags = strings.clone();
        for file in files {
            if let Ok(config) = Config::read(&self.manifest.dir, file) {
                tags.append(&mut config.tag_names());
            }
        }
        tags
    }

    pub(crate) fn tag_names(&self) -> TagNames {
        TagNames::new(&self.name, &self.tags())
    }

    /// Whether it reads the configuration at the canonical path `file`.
    pub(crate) fn reads(&self, file: &Path) -> bool {
        (self.sources().files.iter()).any(|it| it.canonicalize().unwrap_or_default() == file)
    }

    /// The files that its tags and features come from.
    pub(crate) fn inputs(&self) -> Vec<PathBuf> {
        let Sources { script, files, .. } = self.sources();
        let mut inputs = paths::existing(&[self.manifest.path(), script.clone()]);
        inputs.extend_from_slice(files);
        inputs
    }

    /// Those of its [`inputs`](Self::inputs) to which a tag is likely to be added. After a misspelt
    /// rule, each member watches these for every other, and Cargo's time goes with their number.
    pub(crate) fn declarations(&self) -> Vec<PathBuf> {
        let mut files = self.sources().files.clone();
        if self.mentions("Builder") {
            files.append(&mut paths::existing(slice::from_ref(
                &self.sources().script,
            )));
        }
        files
    }

    fn sources(&self) -> &Sources {
        self.sources.get_or_init(|| {
            let dir = &self.manifest.dir;
            let script = dir.join(skim::value(self.manifest.text(), "build").unwrap_or("build.rs"));
            let code = fs::read_to_string(&script).unwrap_or_default();
            let (mut strings, mut files) = (Vec::new(), Vec::new());
            let mut text = format!("{} {code}", self.name);
            let mut candidates = skim::strings(&code);
            candidates.push(CONFIG_FILE);
            for &string in &candidates {
                if Path::new(string).extension().is_none_or(|it| it != "toml") {
                    strings.push(string.to_owned());
                } else if let Ok(bytes) = fs::read(dir.join(string)) {
                    files.push(dir.join(string));
                    // Without its NULs, the ASCII in UTF-16 can be searched too.
                    text += &String::from_utf8_lossy(&bytes).replace('\0', "");
                }
            }
            Sources {
                script,
                strings,
                files,
                text,
            }
        })
    }
}
