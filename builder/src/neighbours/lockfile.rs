//! Who uses tagassert, according to `Cargo.lock`.

use std::fs;
use std::path::Path;

use tagassert_core::name;
use toml::{Table, Value};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct User {
    /// With `-` as `_`.
    pub(super) name: String,
    /// `name-version`, as Cargo calls a downloaded package's directory.
    pub(super) directory: String,
    /// `None` for a package at a path.
    pub(super) source: Option<String>,
}

/// The users other than `package` in the lock file in `dir`, if that file lists `package`.
pub(super) fn other_users(dir: &Path, package: &str) -> Option<Vec<User>> {
    let text = fs::read_to_string(dir.join("Cargo.lock")).ok()?;
    if !name::of_package(&text).contains(&format!("name = \"{package}\"")) {
        return None;
    }
    let lock: Table = text.parse().ok()?;
    let users = lock.get("package")?.as_array()?.iter().filter_map(user);
    // `tagassert` has tags only for its own examples.
    Some(
        users
            .filter(|user| user.name != package && user.name != "tagassert")
            .collect(),
    )
}

fn user(entry: &Value) -> Option<User> {
    let field = |key: &str| entry.get(key).and_then(Value::as_str);
    // A dependency is `name`, or `name version` where several versions are locked.
    (entry.get("dependencies")?.as_array()?.iter())
        .filter_map(|dependency| dependency.as_str()?.split(' ').next())
        .find(|&name| name == "tagassert" || name == "tagassert-build")?;
    Some(User {
        name: name::of_package(field("name")?),
        directory: format!("{}-{}", field("name")?, field("version")?),
        source: field("source").map(str::to_owned),
    })
}
