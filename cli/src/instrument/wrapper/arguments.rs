//! Reads the arguments of rustc or rustdoc.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs;
use std::path::Path;

/// The arguments, with the contents of any `@file` in its place.
pub(super) struct Arguments(pub(super) Vec<String>);

impl Arguments {
    pub(super) fn read(arguments: &[OsString]) -> Self {
        let mut all = Vec::new();
        for argument in arguments.iter().map(|argument| argument.to_string_lossy()) {
            match argument.strip_prefix('@').map(fs::read_to_string) {
                Some(Ok(text)) => all.extend(text.lines().map(str::to_owned)),
                _ => all.push(argument.into_owned()),
            }
        }
        Self(all)
    }

    /// Each value of `flag`, written as `--flag value` or `--flag=value`.
    pub(super) fn all<'a>(&'a self, flag: &'a str) -> impl Iterator<Item = &'a str> {
        self.0
            .iter()
            .enumerate()
            .filter_map(
                move |(index, argument)| match argument.strip_prefix(flag)? {
                    "" => self.0.get(index + 1).map(String::as_str),
                    rest => rest.strip_prefix('='),
                },
            )
    }

    pub(super) fn last<'a>(&'a self, flag: &'a str) -> Option<&'a str> {
        self.all(flag).last()
    }

    /// The last value of an option that is written as `-C name=value` or `-Cname=value`.
    pub(super) fn codegen_option(&self, name: &str) -> Option<&str> {
        let mut options = self
            .0
            .iter()
            .rev()
            .map(|argument| argument.trim_start_matches("-C"));
        options.find_map(|option| option.strip_prefix(name)?.strip_prefix('='))
    }

    /// Returns the flags that add the directory of each direct dependency to the search path. Our
    /// library is in those directories, and newer versions of Cargo leave them out.
    pub(super) fn search_paths(&self) -> BTreeSet<String> {
        let files = self
            .all("--extern")
            .filter_map(|dependency| dependency.split_once('='));
        let dirs = files.filter_map(|(_, file)| Path::new(file).parent());
        dirs.map(|dir| format!("-Ldependency={}", dir.display()))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_directory_of_a_dependency_is_searched_once() {
        let text = "--extern a=old/a.rlib --extern=b=new/b.rlib --extern b=new/b.rmeta --extern proc_macro";
        let arguments = Arguments(text.split(' ').map(str::to_owned).collect());
        assert_eq!(
            Vec::from_iter(arguments.search_paths()),
            ["-Ldependency=new", "-Ldependency=old"]
        );
    }
}
