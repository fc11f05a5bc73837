//! Reads a package's features, targets and dependencies from its `Cargo.toml`. Cargo has already
//! validated the file, so anything unexpected is treated as absent.

use std::cell::{LazyCell, OnceCell};
use std::fs;
use std::path::{Path, PathBuf};

use tagassert_core::name;
use toml::{Table, Value};

use crate::paths::{children, expand};

const FILE_NAME: &str = "Cargo.toml";

const FACADE: &str = "tagassert";

/// Where Cargo discovers targets other than `src/lib.rs` and `src/main.rs`.
const DISCOVERED: [&str; 4] = ["src/bin", "tests", "examples", "benches"];

/// The tables of dependencies, with the normal one first. Before edition 2024, Cargo also accepts
/// the spellings with `_`.
const DEPENDENCY_TABLES: [&str; 5] = [
    "dependencies",
    "dev-dependencies",
    "dev_dependencies",
    "build-dependencies",
    "build_dependencies",
];

pub(crate) struct Manifest {
    pub(crate) dir: PathBuf,
    /// The whole document, read when it is first needed; empty if there is no file.
    root: OnceCell<Value>,
}

impl Manifest {
    pub(crate) fn new(dir: &Path) -> Self {
        Self {
            dir: dir.to_owned(),
            root: OnceCell::new(),
        }
    }

    pub(crate) fn empty() -> Self {
        Self {
            dir: PathBuf::new(),
            root: Value::Table(Table::new()).into(),
        }
    }

    pub(crate) fn path(&self) -> PathBuf {
        self.dir.join(FILE_NAME)
    }

    pub(crate) fn name(&self) -> Option<&str> {
        self.get(&["package", "name"])?.as_str()
    }

    pub(crate) fn build_script(&self) -> PathBuf {
        let named = self.get(&["package", "build"]).and_then(Value::as_str);
        self.dir.join(named.unwrap_or("build.rs"))
    }

    /// Returns the declared features, and the implicit features of the optional dependencies that
    /// no `dep:` hides.
    pub(crate) fn features(&self) -> Vec<String> {
        let declared = || entries(self.get(&["features"]));
        let hidden: Vec<_> = declared()
            .flat_map(|(_, list)| strings(Some(list)))
            .filter_map(|entry| entry.strip_prefix("dep:"))
            .collect();
        let implicit = self
            .optional_dependencies()
            .filter(|name| !hidden.contains(name));
        let names = declared().map(|(key, _)| key).chain(implicit);
        names.map(str::to_owned).collect()
    }

    pub(crate) fn optional_dependencies(&self) -> impl Iterator<Item = &str> {
        self.dependencies()
            .filter(|(_, entry)| entry.get("optional").and_then(Value::as_bool) == Some(true))
            .map(|(key, _)| key)
    }

    /// Returns the name under which the package's code sees `tagassert`.
    pub(crate) fn facade(&self) -> String {
        let is_plain =
            |(key, entry): (&str, &Value)| key == FACADE && entry.get("package").is_none();
        if self.dependencies().any(is_plain) {
            return FACADE.to_owned();
        }
        let workspace = LazyCell::new(|| self.workspace());
        let is_facade = |&(key, entry): &(&str, &Value)| {
            let package = match entry.get("workspace") {
                Some(_) => workspace.get(&["workspace", "dependencies", key, "package"]),
                None => entry.get("package"),
            };
            package.and_then(Value::as_str) == Some(FACADE)
        };
        let renamed = self.dependencies().find(is_facade);
        name::of_package(renamed.map_or(FACADE, |(key, _)| key))
    }

    /// Returns the root file of each target except the build script. Some may not exist.
    pub(crate) fn crate_roots(&self) -> Vec<PathBuf> {
        let listed = ["bin", "test", "example", "bench"]
            .into_iter()
            .flat_map(|kind| items(self.get(&[kind])));
        let named = self
            .get(&["lib"])
            .into_iter()
            .chain(listed)
            .filter_map(|target| target.get("path")?.as_str());
        let discovered = DISCOVERED
            .iter()
            .flat_map(|dir| children(&self.dir.join(dir), ""))
            .flat_map(|path| [path.join("main.rs"), path])
            .filter(|path| path.extension().is_some_and(|extension| extension == "rs"));
        ["src/lib.rs", "src/main.rs"]
            .into_iter()
            .chain(named)
            .map(|path| self.dir.join(path))
            .chain(discovered)
            .collect()
    }

    /// Returns the directories in which any new Rust file is a new target. Some may not exist.
    pub(crate) fn target_directories(&self) -> [PathBuf; 4] {
        DISCOVERED.map(|dir| self.dir.join(dir))
    }

    /// Returns the directories that `members` names, if this is the root of a workspace.
    pub(crate) fn members(&self) -> Vec<PathBuf> {
        let list = |key| strings(self.get(&["workspace", key]));
        list("members")
            .flat_map(|glob| expand(&self.dir, glob))
            .filter(|member| list("exclude").all(|excluded| *member != self.dir.join(excluded)))
            .collect()
    }

    /// Returns the directories of the dependencies and patches that have a `path`.
    pub(crate) fn local_dependencies(&self) -> impl Iterator<Item = PathBuf> {
        let patches = entries(self.get(&["patch"])).flat_map(|(_, source)| entries(Some(source)));
        self.dependencies()
            .chain(patches)
            .chain(entries(self.get(&["workspace", "dependencies"])))
            .chain(entries(self.get(&["replace"])))
            .filter_map(|(_, entry)| Some(self.dir.join(entry.get("path")?.as_str()?)))
    }

    /// Returns the manifest at the root of the workspace, or this one if there is no workspace.
    fn workspace(&self) -> Self {
        match self.get(&["package", "workspace"]).and_then(Value::as_str) {
            Some(path) => Self::new(&self.dir.join(path)),
            None => self
                .dir
                .ancestors()
                .map(Self::new)
                .find(|manifest| manifest.get(&["workspace"]).is_some())
                .unwrap_or_else(|| Self::new(&self.dir)),
        }
    }

    /// Returns the dependencies of every kind, for every platform.
    fn dependencies(&self) -> impl Iterator<Item = (&str, &Value)> {
        DEPENDENCY_TABLES.into_iter().flat_map(move |kind| {
            let platforms =
                entries(self.get(&["target"])).map(move |(_, platform)| platform.get(kind));
            let tables = [self.get(&[kind])].into_iter().chain(platforms);
            tables.flat_map(entries)
        })
    }

    fn get(&self, keys: &[&str]) -> Option<&Value> {
        let root = self.root.get_or_init(|| read(&self.path()));
        keys.iter().try_fold(root, |value, key| value.get(key))
    }
}

/// Reads a manifest or a lock file. Returns an empty table if it cannot be read.
pub(crate) fn read(path: &Path) -> Value {
    let text = fs::read_to_string(path).unwrap_or_default();
    Value::Table(text.parse::<Table>().unwrap_or_default())
}

pub(crate) fn items(array: Option<&Value>) -> impl Iterator<Item = &Value> {
    array.and_then(Value::as_array).into_iter().flatten()
}

pub(crate) fn strings(array: Option<&Value>) -> impl Iterator<Item = &str> {
    items(array).filter_map(Value::as_str)
}

fn entries(table: Option<&Value>) -> impl Iterator<Item = (&str, &Value)> {
    table
        .and_then(Value::as_table)
        .into_iter()
        .flatten()
        .map(|(key, value)| (key.as_str(), value))
}
