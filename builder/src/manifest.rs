//! What we need from a `Cargo.toml`. Cargo has checked the file, so reading it is lenient.

use std::fs;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use tagassert_core::name;
use toml::Value;

const FACADE: &str = "tagassert";

/// Where Cargo discovers targets other than `src/lib.rs` and `src/main.rs`.
const DISCOVERED: [&str; 4] = ["src/bin", "tests", "examples", "benches"];

#[derive(Clone)]
pub(crate) struct Manifest {
    pub(crate) dir: PathBuf,
    root: Value,
}

impl Manifest {
    /// The manifest in `dir`; an empty one if there is none.
    pub(crate) fn read(dir: &Path) -> Self {
        let table = (fs::read_to_string(dir.join("Cargo.toml")).ok())
            .and_then(|text| text.parse().ok())
            .unwrap_or_default();
        Self {
            dir: dir.to_owned(),
            root: Value::Table(table),
        }
    }

    pub(crate) fn path(&self) -> PathBuf {
        self.dir.join("Cargo.toml")
    }

    /// The package's name, with `-` as `_`.
    pub(crate) fn name(&self) -> Option<String> {
        self.get("package", "name")
            .map(|name: String| name::of_package(&name))
    }

    pub(crate) fn build_script(&self) -> PathBuf {
        self.dir.join(
            self.get("package", "build")
                .unwrap_or_else(|| "build.rs".to_owned()),
        )
    }

    /// The declared features, and the implicit ones of optional dependencies.
    pub(crate) fn features(&self) -> Vec<String> {
        let optional = (self.dependencies())
            .filter(|(_, entry)| entry.get("optional").and_then(Value::as_bool) == Some(true));
        entries(self.root.get("features"))
            .chain(optional)
            .map(|(key, _)| key.clone())
            .collect()
    }

    /// The name under which the package's code sees `tagassert`.
    pub(crate) fn facade(&self) -> String {
        let workspace = (self.dependencies())
            .any(|(_, entry)| entry.get("workspace").is_some())
            .then(|| self.workspace())
            .flatten();
        let inherited = |key: &str| workspace.as_ref()?.shared_dependencies()?.get(key);
        let renames = |(key, entry): &(&String, &Value)| {
            let entry = entry.get("workspace").and(inherited(key)).unwrap_or(entry);
            entry.get("package").and_then(Value::as_str) == Some(FACADE)
        };
        name::of_package(
            self.dependencies()
                .find(renames)
                .map_or(FACADE, |(key, _)| key),
        )
    }

    /// The root file of each target but the build script. Some may not exist.
    pub(crate) fn crate_roots(&self) -> Vec<PathBuf> {
        let listed = ["bin", "test", "example", "bench"]
            .into_iter()
            .filter_map(|kind| self.root.get(kind)?.as_array())
            .flatten()
            .chain(self.root.get("lib"))
            .filter_map(|target| target.get("path")?.as_str());
        let discovered = (DISCOVERED
            .iter()
            .flat_map(|dir| children(&self.dir.join(dir))))
        .map(|path| {
            if path.is_dir() {
                path.join("main.rs")
            } else {
                path
            }
        })
        .filter(|path| path.extension().is_some_and(|extension| extension == "rs"));
        (listed
            .chain(["src/lib.rs", "src/main.rs"])
            .map(|path| self.dir.join(path)))
        .chain(discovered)
        .collect()
    }

    /// The existing directories in which a new file can be a new target.
    pub(crate) fn target_directories(&self) -> impl Iterator<Item = PathBuf> {
        (DISCOVERED.iter().chain(&["src"]))
            .map(|dir| self.dir.join(dir))
            .filter(|dir| dir.is_dir())
    }

    /// The directories of workspace members, path dependencies and patches.
    pub(crate) fn linked_directories(&self) -> Vec<PathBuf> {
        let patches = entries(self.root.get("patch")).flat_map(|(_, it)| entries(Some(it)));
        let by_path = (self
            .dependencies()
            .chain(entries(self.shared_dependencies()))
            .chain(patches))
        .filter_map(|(_, entry)| Some(self.dir.join(entry.get("path")?.as_str()?)));
        let members: Vec<String> = self.get("workspace", "members").unwrap_or_default();
        by_path
            .chain(members.iter().flat_map(|member| expand(&self.dir, member)))
            .collect()
    }

    /// The manifest at the root of the workspace.
    fn workspace(&self) -> Option<Self> {
        match self.get::<String>("package", "workspace") {
            Some(path) => Some(Self::read(&self.dir.join(path))),
            None => self
                .dir
                .ancestors()
                .map(Self::read)
                .find(|it| it.root.get("workspace").is_some()),
        }
    }

    fn get<T: DeserializeOwned>(&self, table: &str, key: &str) -> Option<T> {
        T::deserialize(self.root.get(table)?.get(key)?.clone()).ok()
    }

    fn shared_dependencies(&self) -> Option<&Value> {
        self.root.get("workspace")?.get("dependencies")
    }

    /// Dependencies of every kind, for every platform; the normal ones first.
    fn dependencies(&self) -> impl Iterator<Item = (&String, &Value)> {
        ["dependencies", "dev-dependencies", "build-dependencies"]
            .into_iter()
            .flat_map(|kind| {
                let platforms = entries(self.root.get("target")).map(|(_, platform)| platform);
                [&self.root]
                    .into_iter()
                    .chain(platforms)
                    .flat_map(move |it| entries(it.get(kind)))
            })
    }
}

fn entries(table: Option<&Value>) -> impl Iterator<Item = (&String, &Value)> {
    table.and_then(Value::as_table).into_iter().flatten()
}

/// What `dir` holds, sorted; nothing if it cannot be read.
pub(crate) fn children(dir: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(dir).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

/// The paths that a glob might match: a component with a wildcard matches every entry.
pub(crate) fn expand(base: &Path, glob: &str) -> Vec<PathBuf> {
    glob.split('/')
        .fold(vec![base.to_owned()], |paths, component| {
            if component.contains(['*', '?', '[']) {
                paths.iter().flat_map(|path| children(path)).collect()
            } else {
                paths.iter().map(|path| path.join(component)).collect()
            }
        })
}
