//! Finds a package's *neighbours*: the other packages in this build that use tagassert.
//!
//! Cargo tells a build script nothing about them, so they are found through `Cargo.lock`. What is
//! found never changes a tag's state: it only decides whether an unknown name is reported.
//! [`crate::typos`] is the only caller, and the manual documents which files are read.

mod lockfile;

use std::cell::OnceCell;
use std::collections::{HashSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

use tagassert_core::syntax::tokens;
use tagassert_core::{CONFIG_FILE, files, name};

use self::lockfile::{Lockfile, User};
use crate::cargo::Build;
use crate::config::Config;
use crate::manifest::Manifest;
use crate::paths;

#[derive(Default)]
pub(crate) struct Neighbourhood {
    /// The lock files that list this package. This is empty if the project that builds this package
    /// was not found.
    pub(crate) lockfiles: Vec<PathBuf>,
    pub(crate) packages: Vec<Neighbour>,
    /// The names of the neighbours whose source was not found.
    pub(crate) unread: Vec<String>,
}

pub(crate) struct Neighbour {
    /// The package's name, with `-` as `_`.
    pub(crate) name: String,
    /// Whether the package is a workspace member or a path dependency.
    pub(crate) is_local: bool,
    pub(crate) manifest: Manifest,
    declarations: OnceCell<Declarations>,
}

/// Where a neighbour's tags come from. Its build script cannot be run from here, so every string
/// in the script counts as a possible argument of `Builder::file` or `Builder::tag`.
struct Declarations {
    /// The build script, if it exists.
    script: Option<PathBuf>,
    /// Whether the script can declare tags itself.
    has_builder: bool,
    strings: Vec<String>,
    /// The configuration files.
    files: Vec<PathBuf>,
}

impl Neighbourhood {
    pub(crate) fn discover(build: &Build) -> Self {
        let mut found = Self::default();
        // Cargo hides the warnings of a downloaded package.
        if files::cargo_home().is_some_and(|home| build.manifest_dir.starts_with(home)) {
            return found;
        }
        let lockfiles = Lockfile::find(build);
        // A vendored package also counts as downloaded, but only the lock file shows that.
        if lockfiles.iter().any(|lockfile| lockfile.is_downloaded) {
            return found;
        }
        for lockfile in &lockfiles {
            let (local, downloaded): (Vec<_>, _) = lockfile
                .users
                .iter()
                .partition(|user| user.source.is_none());
            for user in downloaded {
                let dirs = download_directories(lockfile.project(), user);
                found.locate(&dirs, vec![user], build);
            }
            found.locate(&[lockfile.project().to_owned()], local, build);
            found.lockfiles.push(lockfile.path.clone());
        }
        found
    }

    /// Follows workspace members and path dependencies from `roots`, until all of `wanted` are
    /// found.
    ///
    /// Each member of a workspace may have to look at every other, in a script that is not
    /// optimised. So a manifest is parsed only if its directory's name is not enough to identify
    /// it.
    fn locate(&mut self, roots: &[PathBuf], mut wanted: Vec<&User>, build: &Build) {
        let members = roots.iter().flat_map(|dir| Manifest::new(dir).members());
        let mut pending: VecDeque<_> = roots.iter().cloned().chain(members).collect();
        let mut visited = HashSet::new();
        let mut unfollowed: VecDeque<PathBuf> = VecDeque::new();
        let own = build.manifest_dir.canonicalize().unwrap_or_default();
        while !wanted.is_empty() {
            let Some(dir) = pending.pop_front() else {
                let Some(dir) = unfollowed.pop_front() else {
                    break;
                };
                pending.extend(Manifest::new(&dir).local_dependencies());
                continue;
            };
            let dir = dir.canonicalize().ok();
            let Some(dir) = dir.filter(|dir| visited.insert(dir.clone())) else {
                continue;
            };
            let manifest = Manifest::new(&dir);
            let position = |name: &str| wanted.iter().position(|user| user.name == name);
            let position = dir
                .file_name()
                .filter(|_| !roots.contains(&dir))
                .and_then(|name| position(name.to_str()?))
                .or_else(|| position(manifest.name()?));
            if let Some(at) = position.filter(|_| dir != own) {
                let user = wanted.swap_remove(at);
                let name = name::of_package(&user.name);
                self.packages
                    .push(Neighbour::new(name, user.source.is_none(), manifest));
            }
            unfollowed.push_back(dir);
        }
        self.unread
            .extend(wanted.iter().map(|user| name::of_package(&user.name)));
    }
}

/// Returns the directories where Cargo unpacks a registry or git package, and where `cargo vendor`
/// puts it.
fn download_directories(project: &Path, user: &User) -> Vec<PathBuf> {
    let User { name, version, .. } = user;
    let glob = match user.source.as_deref().unwrap_or_default().split_once('#') {
        Some((_, commit)) => format!("git/checkouts/*/{commit:.7}"),
        None => format!("registry/src/*/{name}-{version}"),
    };
    let mut dirs = files::cargo_home().map_or_else(Vec::new, |home| paths::expand(&home, &glob));
    dirs.push(project.join(format!("vendor/{name}-{version}")));
    dirs.push(project.join(format!("vendor/{name}")));
    dirs
}

impl Neighbour {
    pub(crate) fn new(name: String, is_local: bool, manifest: Manifest) -> Self {
        Self {
            name,
            is_local,
            manifest,
            declarations: OnceCell::new(),
        }
    }

    pub(crate) fn tags(&self) -> Vec<String> {
        let Declarations { strings, files, .. } = self.declarations();
        let configs = files
            .iter()
            .flat_map(|file| Config::read(&self.manifest.dir, file));
        let declared = configs.flat_map(|config| config.tag_names());
        strings.iter().cloned().chain(declared).collect()
    }

    /// Whether the package reads the configuration at the canonical path `file`.
    pub(crate) fn reads(&self, file: &Path) -> bool {
        self.declarations()
            .files
            .iter()
            .any(|input| input.canonicalize().unwrap_or_default() == file)
    }

    /// Returns the files that the package's tags and features come from.
    pub(crate) fn inputs(&self) -> Vec<PathBuf> {
        let Declarations { script, files, .. } = self.declarations();
        let manifest = Some(self.manifest.path()).filter(|path| path.exists());
        let inputs = manifest.iter().chain(script).chain(files);
        inputs.cloned().collect()
    }

    /// Returns the [`inputs`](Self::inputs) to which a tag is likely to be added. After a misspelt
    /// rule, each member watches these files of every other, and Cargo's time grows with their
    /// number.
    pub(crate) fn likely_inputs(&self) -> Vec<PathBuf> {
        let found = self.declarations();
        let script = found.script.iter().filter(|_| found.has_builder);
        found.files.iter().chain(script).cloned().collect()
    }

    fn declarations(&self) -> &Declarations {
        self.declarations
            .get_or_init(|| Declarations::read(&self.manifest))
    }
}

impl Declarations {
    /// Keeps only the files that exist: Cargo reruns a script in every build if it watches one that
    /// does not.
    fn read(manifest: &Manifest) -> Self {
        let read = |script: PathBuf| (fs::read_to_string(&script).unwrap_or_default(), script);
        let (code, script) = Some(read(manifest.dir.join("build.rs")))
            .filter(|(code, _)| code.contains("tagassert_build"))
            .unwrap_or_else(|| read(manifest.build_script()));
        let trees = code.contains('"').then(|| tokens::of_file(&script));
        let literals = tokens::strings(&trees.flatten().unwrap_or_default());
        let (files, strings): (Vec<_>, _) = literals
            .into_iter()
            .chain([CONFIG_FILE.to_owned()])
            .partition(|literal| {
                Path::new(literal)
                    .extension()
                    .is_some_and(|extension| extension == "toml")
            });
        let files = files.iter().map(|name| manifest.dir.join(name));
        Self {
            script: script.exists().then_some(script),
            has_builder: code.contains("Builder"),
            strings,
            files: files.filter(|file| file.is_file()).collect(),
        }
    }
}
