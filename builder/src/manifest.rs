//! What we need from a `Cargo.toml`. Cargo has checked the file, so reading it is lenient.

use std::fs;
use std::path::{Path, PathBuf};

use tagassert_core::name;
use toml::de::{DeTable, DeValue};

pub(crate) const FILE_NAME: &str = "Cargo.toml";

const FACADE: &str = "tagassert";

/// Where Cargo discovers targets other than `src/lib.rs` and `src/main.rs`.
const DISCOVERED: [&str; 4] = ["src/bin", "tests", "examples", "benches"];

pub(crate) struct Manifest {
    pub(crate) dir: PathBuf,
    text: String,
}

impl Manifest {
    /// The manifest in `dir`; an empty one if there is none.
    pub(crate) fn read(dir: &Path) -> Self {
        Self {
            dir: dir.to_owned(),
            text: fs::read_to_string(dir.join(FILE_NAME)).unwrap_or_default(),
        }
    }

    pub(crate) fn path(&self) -> PathBuf {
        self.dir.join(FILE_NAME)
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// The declared features, and those of the optional dependencies that no `dep:` hides.
    pub(crate) fn features(&self) -> Vec<String> {
        let root = self.parse();
        let declared = entries(get(&root, &["features"]));
        let is_hidden = |key: &str| {
            let mut uses = declared.iter().flat_map(|(_, list)| strings(Some(list)));
            uses.any(|it| it.strip_prefix("dep:") == Some(key))
        };
        let mut features = self.optional_dependencies();
        features.retain(|key| !is_hidden(key));
        features.extend(declared.iter().map(|&(key, _)| key.to_owned()));
        features
    }

    pub(crate) fn optional_dependencies(&self) -> Vec<String> {
        let mut keys = Vec::new();
        for (key, entry) in dependencies(&self.parse()) {
            if get(entry, &["optional"]).and_then(DeValue::as_bool) == Some(true) {
                keys.push(key.to_owned());
            }
        }
        keys
    }

    /// The name under which the package's code sees `tagassert`.
    pub(crate) fn facade(&self) -> String {
        let root = self.parse();
        let own = dependencies(&root);
        if own
            .iter()
            .any(|&(key, entry)| key == FACADE && get(entry, &["package"]).is_none())
        {
            return FACADE.to_owned();
        }
        let inherits = |entry: &DeValue<'_>| get(entry, &["workspace"]).is_some();
        let workspace = (own.iter().any(|(_, entry)| inherits(entry)))
            .then(|| self.workspace(&root))
            .flatten();
        let workspace = workspace.as_ref().map(Self::parse);
        let renames = |&&(key, entry): &&(&str, &DeValue<'_>)| {
            let package = match &workspace {
                Some(root) if inherits(entry) => {
                    get(root, &["workspace", "dependencies", key, "package"])
                }
                _ => get(entry, &["package"]),
            };
            package.and_then(DeValue::as_str) == Some(FACADE)
        };
        name::of_package(own.iter().find(renames).map_or(FACADE, |(key, _)| key))
    }

    /// The root file of each target but the build script. Some may not exist.
    pub(crate) fn crate_roots(&self) -> Vec<PathBuf> {
        let root = self.parse();
        let mut roots = vec![self.dir.join("src/lib.rs"), self.dir.join("src/main.rs")];
        for kind in ["lib", "bin", "test", "example", "bench"] {
            let targets = get(&root, &[kind]);
            for target in items(targets).into_iter().chain(targets) {
                roots.extend(
                    get(target, &["path"])
                        .and_then(DeValue::as_str)
                        .map(|it| self.dir.join(it)),
                );
            }
        }
        for path in DISCOVERED
            .iter()
            .flat_map(|dir| children(&self.dir.join(dir)))
        {
            if path.is_dir() {
                roots.push(path.join("main.rs"));
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                roots.push(path);
            }
        }
        roots
    }

    /// The existing directories in which a new file can be a new target.
    pub(crate) fn target_directories(&self) -> impl Iterator<Item = PathBuf> {
        (DISCOVERED.iter().chain(&["src"]))
            .map(|dir| self.dir.join(dir))
            .filter(|dir| dir.is_dir())
    }

    /// The directories that `members` names, if this is the root of a workspace.
    pub(crate) fn members(&self) -> Vec<PathBuf> {
        let root = self.parse();
        let list = |key: &str| strings(get(&root, &["workspace", key]));
        let excluded = list("exclude");
        let mut members = Vec::new();
        for glob in list("members") {
            members.extend(expand(&self.dir, glob));
        }
        members.retain(|member| !excluded.iter().any(|it| *member == self.dir.join(it)));
        members
    }

    /// The manifest at the root of the workspace.
    fn workspace(&self, root: &DeValue<'_>) -> Option<Self> {
        match get(root, &["package", "workspace"]).and_then(DeValue::as_str) {
            Some(path) => Some(Self::read(&self.dir.join(path))),
            None => (self.dir.ancestors().map(Self::read))
                .find(|it| get(&it.parse(), &["workspace"]).is_some()),
        }
    }

    fn parse(&self) -> DeValue<'_> {
        DeValue::Table(
            DeTable::parse(&self.text)
                .map(toml::Spanned::into_inner)
                .unwrap_or_default(),
        )
    }
}

fn get<'a>(value: &'a DeValue<'a>, keys: &[&str]) -> Option<&'a DeValue<'a>> {
    keys.iter()
        .try_fold(value, |value, &key| Some(value.get(key)?.get_ref()))
}

fn entries<'a>(table: Option<&'a DeValue<'a>>) -> Vec<(&'a str, &'a DeValue<'a>)> {
    let entry = |(key, value): (&'a toml::Spanned<_>, &'a toml::Spanned<_>)| {
        (AsRef::as_ref(key.get_ref()), value.get_ref())
    };
    (table.and_then(DeValue::as_table))
        .map_or_else(Vec::new, |table| table.iter().map(entry).collect())
}

fn items<'a>(array: Option<&'a DeValue<'a>>) -> Vec<&'a DeValue<'a>> {
    (array.and_then(DeValue::as_array)).map_or_else(Vec::new, |array| {
        array.iter().map(toml::Spanned::get_ref).collect()
    })
}

fn strings<'a>(array: Option<&'a DeValue<'a>>) -> Vec<&'a str> {
    items(array)
        .into_iter()
        .filter_map(DeValue::as_str)
        .collect()
}

/// Dependencies of every kind, for every platform; the normal ones first.
fn dependencies<'a>(root: &'a DeValue<'a>) -> Vec<(&'a str, &'a DeValue<'a>)> {
    let mut all = Vec::new();
    for kind in ["dependencies", "dev-dependencies", "build-dependencies"] {
        all.append(&mut entries(get(root, &[kind])));
        for (_, platform) in entries(get(root, &["target"])) {
            all.append(&mut entries(get(platform, &[kind])));
        }
    }
    all
}

/// What `dir` holds, in any order; nothing if it cannot be read.
fn children(dir: &Path) -> Vec<PathBuf> {
    fs::read_dir(dir).map_or_else(
        |_| Vec::new(),
        |entries| entries.flatten().map(|it| it.path()).collect(),
    )
}

/// The paths that a glob might match. In a component, only what stands before a wildcard counts.
pub(crate) fn expand(base: &Path, glob: &str) -> Vec<PathBuf> {
    let mut paths = vec![base.to_owned()];
    for component in glob.split('/') {
        paths = match component.split_once(['*', '?', '[']) {
            None => paths.iter().map(|path| path.join(component)).collect(),
            Some((start, _)) => (paths.iter().flat_map(|path| children(path)))
                .filter(|path| {
                    path.file_name()
                        .is_some_and(|it| it.to_string_lossy().starts_with(start))
                })
                .collect(),
        };
    }
    paths
}
