//! What we need from a `Cargo.toml`. Cargo has checked the file, so reading it is lenient.

use std::fs;
use std::path::{Path, PathBuf};

use tagassert_core::name;
use toml::de::{DeTable, DeValue};

use crate::paths::{children, existing, expand};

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
        let (mut features, mut uses) = (Vec::new(), Vec::new());
        for &(key, list) in &entries(get(&root, &["features"])) {
            features.push(key.to_owned());
            uses.append(&mut strings(Some(list)));
        }
        for key in &self.optional_dependencies() {
            if !uses.contains(&format!("dep:{key}").as_str()) {
                features.push(key.clone());
            }
        }
        features
    }

    pub(crate) fn optional_dependencies(&self) -> Vec<String> {
        let mut keys = Vec::new();
        for &(key, entry) in &dependencies(&self.parse()) {
            if let Some(DeValue::Boolean(true)) = get(entry, &["optional"]) {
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
        let inherits = own
            .iter()
            .any(|(_, entry)| get(entry, &["workspace"]).is_some());
        let workspace = inherits.then(|| self.workspace(&root));
        let shared = workspace.as_ref().map(Self::parse);
        for &(key, entry) in &own {
            let package = match (get(entry, &["workspace"]), &shared) {
                (Some(_), Some(shared)) => {
                    string(shared, &["workspace", "dependencies", key, "package"])
                }
                _ => string(entry, &["package"]),
            };
            if package == Some(FACADE) {
                return name::of_package(key);
            }
        }
        FACADE.to_owned()
    }

    /// The root file of each target but the build script. Some may not exist.
    pub(crate) fn crate_roots(&self) -> Vec<PathBuf> {
        let root = self.parse();
        let mut roots = vec![self.dir.join("src/lib.rs"), self.dir.join("src/main.rs")];
        for kind in &["lib", "bin", "test", "example", "bench"] {
            for target in &items(get(&root, &[kind])) {
                if let Some(path) = string(target, &["path"]) {
                    roots.push(self.dir.join(path));
                }
            }
        }
        for dir in &DISCOVERED {
            for path in &children(&self.dir.join(dir), "") {
                if path.is_dir() {
                    roots.push(path.join("main.rs"));
                } else if path.extension().is_some_and(|extension| extension == "rs") {
                    roots.push(path.clone());
                }
            }
        }
        roots
    }

    /// The existing directories in which a new file can be a new target.
    pub(crate) fn target_directories(&self) -> Vec<PathBuf> {
        let mut dirs = vec![self.dir.join("src")];
        for dir in &DISCOVERED {
            dirs.push(self.dir.join(dir));
        }
        existing(&dirs)
    }

    /// The directories that `members` names, if this is the root of a workspace.
    pub(crate) fn members(&self) -> Vec<PathBuf> {
        let root = self.parse();
        let excluded = strings(get(&root, &["workspace", "exclude"]));
        let mut members = Vec::new();
        for glob in &strings(get(&root, &["workspace", "members"])) {
            for member in &expand(&self.dir, glob) {
                if !excluded.iter().any(|it| *member == self.dir.join(it)) {
                    members.push(member.clone());
                }
            }
        }
        members
    }

    /// The manifest at the root of the workspace; this one if there is none.
    fn workspace(&self, root: &DeValue<'_>) -> Self {
        if let Some(path) = string(root, &["package", "workspace"]) {
            return Self::read(&self.dir.join(path));
        }
        for dir in self.dir.ancestors() {
            let manifest = Self::read(dir);
            if get(&manifest.parse(), &["workspace"]).is_some() {
                return manifest;
            }
        }
        Self::read(&self.dir)
    }

    fn parse(&self) -> DeValue<'_> {
        DeValue::Table(match DeTable::parse(&self.text) {
            Ok(table) => table.into_inner(),
            Err(_) => DeTable::new(),
        })
    }
}

fn get<'a>(mut value: &'a DeValue<'a>, keys: &[&str]) -> Option<&'a DeValue<'a>> {
    for wanted in keys {
        value = entries(Some(value))
            .iter()
            .find(|(key, _)| key == wanted)?
            .1;
    }
    Some(value)
}

fn string<'a>(value: &'a DeValue<'a>, keys: &[&str]) -> Option<&'a str> {
    get(value, keys)?.as_str()
}

fn entries<'a>(table: Option<&'a DeValue<'a>>) -> Vec<(&'a str, &'a DeValue<'a>)> {
    let mut entries = Vec::new();
    if let Some(DeValue::Table(table)) = table {
        for (key, value) in table {
            entries.push((&**key.get_ref(), value.get_ref()));
        }
    }
    entries
}

/// Anything but an array counts as its own only item.
fn items<'a>(array: Option<&'a DeValue<'a>>) -> Vec<&'a DeValue<'a>> {
    let mut items = Vec::new();
    match array {
        Some(DeValue::Array(array)) => {
            for item in array {
                items.push(item.get_ref());
            }
        }
        Some(only) => items.push(only),
        None => {}
    }
    items
}

fn strings<'a>(array: Option<&'a DeValue<'a>>) -> Vec<&'a str> {
    let mut strings = Vec::new();
    for item in &items(array) {
        strings.push(item.as_str().unwrap_or_default());
    }
    strings
}

/// Dependencies of every kind, for every platform; the normal ones first.
fn dependencies<'a>(root: &'a DeValue<'a>) -> Vec<(&'a str, &'a DeValue<'a>)> {
    let mut all = Vec::new();
    for kind in &["dependencies", "dev-dependencies", "build-dependencies"] {
        all.append(&mut entries(get(root, &[kind])));
        for (_, platform) in &entries(get(root, &["target"])) {
            all.append(&mut entries(get(platform, &[kind])));
        }
    }
    all
}
