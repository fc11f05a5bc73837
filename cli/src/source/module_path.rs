//! The path of a module within a package.

use tagassert_core::name;

/// The last segment of the path of a file that no `mod` reaches.
const UNKNOWN: &str = "?";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ModulePath {
    pub(crate) root: Root,
    /// The path after the crate's name, such as `::a::b`. It is empty for the crate's root.
    pub(crate) in_crate: String,
}

/// The crate that a module belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Root {
    BuildScript,
    /// The target at this index in the package's list.
    Target(usize),
}

impl ModulePath {
    /// Returns the path for a file that no `mod` reaches, but that a macro may declare.
    pub(crate) fn unknown(root: Root) -> Self {
        Self {
            root,
            in_crate: format!("::{UNKNOWN}"),
        }
    }

    pub(crate) fn is_unknown(&self) -> bool {
        self.in_crate.ends_with(UNKNOWN)
    }

    /// Returns the path of the module `below` this one, which is written as `::a::b`.
    pub(crate) fn join(&self, below: &str) -> Self {
        Self {
            root: self.root,
            in_crate: format!("{}{below}", self.in_crate),
        }
    }

    /// Returns the names of the modules from the crate's root down to this one.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.in_crate.split("::").skip(1)
    }

    /// Whether this is `outer`, or a module inside it.
    pub(crate) fn is_within(&self, outer: &Self) -> bool {
        self.root == outer.root && name::is_within(&self.in_crate, &outer.in_crate)
    }
}

/// Returns the part of a `module_path!()` after the crate's name, as rules spell it.
pub(crate) fn in_crate(module_path: &str) -> String {
    let start = module_path.find("::").unwrap_or(module_path.len());
    module_path[start..].replace("r#", "")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_module_is_within_its_ancestors_in_the_same_crate() {
        let path = |target, in_crate: &str| ModulePath {
            root: Root::Target(target),
            in_crate: in_crate.to_owned(),
        };
        let inner = path(0, "::tree::node");
        for (outer, expected) in [
            (path(0, ""), true),
            (path(0, "::tree"), true),
            (path(0, "::tree::node"), true),
            (path(0, "::tre"), false),
            (path(0, "::tree::node::leaf"), false),
            (path(1, ""), false),
        ] {
            assert_eq!(inner.is_within(&outer), expected, "{outer:?}");
        }
    }

    #[test]
    fn a_compilers_path_loses_its_crate_and_its_raw_prefixes() {
        for (path, expected) in [
            ("app", ""),
            ("app::a::b", "::a::b"),
            ("r#try::r#mod", "::mod"),
        ] {
            assert_eq!(in_crate(path), expected);
        }
    }
}
