//! Loads the workspace's metadata, and finds the members that the command line selects.

use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use cargo_metadata::{Edition, Metadata, MetadataCommand, Package};
use glob::Pattern;
use tagassert_core::suggest;

use super::command_line::CommandLine;
use super::config::Config;
use super::options::{Build, Global, Selection};
use super::package::directory;
use super::{BUILDER, FACADE};
use crate::output::shell;

pub(crate) struct Workspace {
    pub(crate) config: Config,
    pub(crate) metadata: Metadata,
    /// The members that the command line selects.
    pub(crate) selected: Vec<Package>,
    /// The only member that `--features NAME` applies to, which is the one that Cargo starts from.
    /// `None` if it applies to all the selected members, as it does from resolver 2.
    pub(crate) feature_owner: Option<Package>,
}

impl Workspace {
    pub(crate) fn load(selection: &Selection, global: &Global) -> Result<Self> {
        let mut command = MetadataCommand::new();
        command.other_options(
            global
                .flags()
                .into_iter()
                .map(str::to_owned)
                .collect::<Vec<_>>(),
        );
        if let Some(path) = &selection.manifest_path {
            command.manifest_path(path);
        }
        let metadata = command.no_deps().exec().map_err(|error| match error {
            cargo_metadata::Error::CargoMetadata { stderr } => {
                anyhow!("{}", stderr.trim().trim_start_matches("error: "))
            }
            other => other.into(),
        })?;
        let is_among = |specs: &[String], package: &Package| {
            specs
                .iter()
                .any(|spec| spec_matches(spec, &package.name, &package.id.repr))
        };
        let defaults = metadata.workspace_default_packages();
        let is_selected = |package: &&Package| match &selection.packages[..] {
            _ if selection.workspace => !is_among(&selection.exclude, package),
            [] => defaults.contains(package),
            _ if selection.includes_default && defaults.contains(package) => true,
            specs => is_among(specs, package),
        };
        let selected = metadata
            .packages
            .iter()
            .filter(is_selected)
            .cloned()
            .collect();
        let feature_owner = current_member(&metadata, selection)
            .filter(|_| has_first_resolver(&metadata))
            .cloned();
        Ok(Self {
            config: Config::load(global)?,
            metadata,
            selected,
            feature_owner,
        })
    }

    /// Returns `file` relative to the workspace's root, if it is inside it, and with forward
    /// slashes.
    pub(crate) fn relative(&self, file: &Path) -> String {
        let root = self.metadata.workspace_root.as_std_path();
        let inside = file.strip_prefix(root).ok();
        let inside = inside.or_else(|| file.strip_prefix(root.canonicalize().ok()?).ok());
        // A `#[path]` attribute can leave `..` in the path.
        let mut plain = PathBuf::new();
        for component in inside.unwrap_or(file).components() {
            match component {
                Component::ParentDir if plain.file_name().is_some() => _ = plain.pop(),
                _ => plain.push(component),
            }
        }
        plain.to_string_lossy().replace(MAIN_SEPARATOR, "/")
    }

    /// Tells a new user where to start, unless a selected package depends on tagassert.
    pub(crate) fn note_if_unused(&self) {
        let mut dependencies = self
            .selected
            .iter()
            .flat_map(|package| &package.dependencies);
        let is_used = dependencies.any(|dependency| [FACADE, BUILDER].contains(&&*dependency.name));
        if !is_used && !self.selected.is_empty() {
            shell::note(
                "no selected package uses tagassert. For its `debug_assert!` calls:\n  \
                 `cargo tagassert try` runs the tests with them enabled, and changes no files\n  \
                 `cargo tagassert cover` shows which of them the tests never reach\n  \
                 `cargo tagassert migrate --keep-names` lets `ASSERT_TAGS` control them in every build",
            );
        }
    }

    /// Loads the workspace for a command that cannot work on a dependency.
    pub(crate) fn load_members(selection: &Selection, global: &Global) -> Result<Self> {
        let workspace = Self::load(selection, global)?;
        workspace.require_members(selection)?;
        Ok(workspace)
    }

    /// Loads the workspace for `command`. Only the `outer` flags have to name members, because the
    /// command can also test a dependency, and `-p` can mean anything to a third-party subcommand.
    pub(crate) fn for_command(command: &CommandLine, outer: &Build) -> Result<Self> {
        let Build {
            selection, global, ..
        } = &command.build;
        let mut workspace = Self::load(selection, global)?;
        if workspace.selected.is_empty() {
            workspace = Self::load(&outer.selection, global)?;
        }
        workspace.require_members(&outer.selection)?;
        Ok(workspace)
    }

    pub(crate) fn require_members(&self, selection: &Selection) -> Result<()> {
        let members = &self.metadata.packages;
        for spec in selection.packages.iter().chain(&selection.exclude) {
            if !members
                .iter()
                .any(|member| spec_matches(spec, &member.name, &member.id.repr))
            {
                let known: Vec<_> = members.iter().map(|member| member.name.as_str()).collect();
                let hint = suggest::hint(spec, &known);
                bail!("`{spec}` is not a member of this workspace{hint}");
            }
        }
        Ok(())
    }
}

fn current_member<'a>(metadata: &'a Metadata, selection: &Selection) -> Option<&'a Package> {
    let manifest = Path::new(selection.manifest_path.as_deref().unwrap_or("Cargo.toml"));
    let start = manifest.with_file_name(".").canonicalize().ok()?;
    start.ancestors().find_map(|dir| {
        let is_there = |package: &&Package| directory(package).is_ok_and(|own| own == dir);
        metadata.packages.iter().find(is_there)
    })
}

/// Whether the workspace has a root package, and uses resolver 1.
fn has_first_resolver(metadata: &Metadata) -> bool {
    let Some(root) = metadata.root_package() else {
        return false;
    };
    let Some(manifest) = super::read_toml(root.manifest_path.as_std_path()) else {
        return false;
    };
    let resolver = ["workspace", "package"]
        .into_iter()
        .find_map(|table| manifest.get(table)?.get("resolver")?.as_str());
    resolver.map_or(root.edition < Edition::E2021, |version| version == "1")
}

/// Whether `spec` matches the member with this name and ID. It is a name or a glob, perhaps with a
/// version, or the URL that an ID starts with.
fn spec_matches(spec: &str, name: &str, id: &str) -> bool {
    fn directory(url: &str) -> Option<&str> {
        let (_, path) = url.split_once("file://")?;
        Some(path.split('#').next()?.trim_end_matches('/'))
    }
    if spec.contains("://") {
        return directory(spec) == directory(id);
    }
    let pattern = spec.split(['@', ':']).next().unwrap_or(spec);
    Pattern::new(pattern).is_ok_and(|pattern| pattern.matches(name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spec_is_a_name_a_glob_or_an_id() {
        let id = "path+file:///repo/dir#app@0.1.0";
        for (spec, expected) in [
            ("app", true),
            ("a*", true),
            ("app@0.1", true),
            ("app:0.1.0", true),
            (id, true),
            ("file:///repo/dir/", true),
            ("ap", false),
            ("path+file:///repo/other#app@0.1.0", false),
            ("registry+https://example.com/index#app@0.1.0", false),
        ] {
            assert_eq!(spec_matches(spec, "app", id), expected, "{spec}");
        }
    }
}
