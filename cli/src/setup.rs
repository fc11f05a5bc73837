//! Plans the edits that a package needs before it can contain checks: the dependencies, the build
//! script, `assertions.toml` and any generated modules. `init` and `migrate` apply the plan.

pub(crate) mod checkout;
mod dependencies;
mod dependency_source;
mod feature;
mod forwarding_module;
mod manifest;
pub(crate) mod origin;
mod roots;
mod script;
mod stand_ins;

use std::path::{Path, PathBuf};

use anyhow::Result;
use cargo_metadata::semver::Version;
use cargo_metadata::{Metadata, Package};
use clap::Args;
use tagassert_core::CONFIG_FILE;
use toml_edit::Array;

use self::dependency_source::DependencySource;
use self::manifest::Manifest;
pub(crate) use self::stand_ins::{StandIns, has_stand_ins};
use crate::cargo::options::Selection;
use crate::cargo::workspace::Workspace;
use crate::cargo::{FACADE, optional, package};
use crate::edit::changes::Change;
use crate::edit::editable::{Edit, TextFile};
use crate::output::shell;

#[derive(Args)]
#[command(next_help_heading = "Setup")]
pub(crate) struct Setup {
    /// Depend on this checkout of tagassert
    #[arg(long, value_name = "DIR", conflicts_with = "git")]
    pub(crate) path: Option<PathBuf>,

    /// Depend on this git repository of tagassert
    #[arg(long, value_name = "URL")]
    pub(crate) git: Option<String>,

    /// Put tagassert behind the feature `assertions`, so that a library's users need not build it
    #[arg(long)]
    pub(crate) optional: bool,
}

#[derive(Default)]
pub(crate) struct Plan {
    /// The changes to new files and to TOML files.
    pub(crate) changes: Vec<Change>,
    /// The edits to Rust files, which may have checks to rewrite too.
    pub(crate) edits: Vec<(TextFile, Vec<Edit>)>,
    pub(crate) warnings: Vec<String>,
    /// The steps that cannot safely be automated, each with instructions for the user.
    pub(crate) left_undone: Vec<String>,
    /// The workspace's `include` list, which members may inherit.
    shared_include: Option<Array>,
}

/// What to add to one package.
pub(crate) struct Request<'a> {
    pub(crate) package: &'a Package,
    /// Whether to add the dependencies, the build script and `assertions.toml`, where they are
    /// missing.
    pub(crate) basics: bool,
    /// The fallback macros to add, if tagassert is optional in the package.
    pub(crate) stand_ins: Option<StandIns>,
    /// The standard macros to redefine, so that `ASSERT_TAGS` controls them.
    pub(crate) kept_names: Vec<&'static str>,
}

impl Plan {
    pub(crate) fn new(
        args: &Setup,
        selection: &Selection,
        workspace: &Metadata,
        requests: &[Request<'_>],
    ) -> Result<Self> {
        let new = requests.iter().filter(|request| request.basics);
        let packages: Vec<_> = new.map(|request| request.package).collect();
        let root_dir = workspace.workspace_root.canonicalize()?;
        let mut root = Manifest::read(&root_dir.join("Cargo.toml"))?;
        let mut source = DependencySource::choose(args, &root, workspace)?;
        if selection.workspace && root.is_workspace() {
            dependencies::share(&mut root, &root_dir, &packages, &source)?;
            source = DependencySource::Workspace;
        }
        let shares_std = dependencies::shares_std(&root);

        let mut plan = Self {
            shared_include: root.shared_include().cloned(),
            ..Self::default()
        };
        for request @ Request { package, .. } in requests {
            let dir = package::directory(package)?;
            let mut own = (dir != root_dir)
                .then(|| Manifest::read(&dir.join("Cargo.toml")))
                .transpose()?;
            let manifest = own.as_mut().unwrap_or(&mut root);
            let is_optional = will_be_optional(args, package);
            if request.basics {
                dependencies::refuse_a_cycle(package)?;
                let warning =
                    dependencies::add(manifest, package, &dir, &source, shares_std, is_optional)?;
                plan.warnings.extend(warning);
                plan.add_basics(args, package, &dir, manifest)?;
            }
            if !request.kept_names.is_empty() {
                forwarding_module::plan(&mut plan, request, is_optional, manifest)?;
            }
            if is_optional && let Some(needed) = request.stand_ins {
                stand_ins::plan(&mut plan, needed, package, manifest)?;
            }
            plan.changes
                .extend(own.and_then(|manifest| manifest.change()));
        }
        if let Some(list) = root.shared_include() {
            *list = plan.shared_include.take().unwrap_or_default();
        }
        // The root manifest is written first, because Cargo cannot read a member that inherits an
        // entry which the workspace lacks.
        plan.changes.splice(..0, root.change());
        Ok(plan)
    }

    pub(crate) fn all_changes(&self) -> Result<Vec<Change>> {
        let edited = self
            .edits
            .iter()
            .map(|(file, edits)| file.edited(edits.clone()));
        self.changes.iter().cloned().map(Ok).chain(edited).collect()
    }

    fn edit(&mut self, file: TextFile, mut edits: Vec<Edit>) {
        match self.edits.iter_mut().find(|(known, _)| *known == file) {
            Some((_, earlier)) => earlier.append(&mut edits),
            None => self.edits.push((file, edits)),
        }
    }

    fn add_basics(
        &mut self,
        args: &Setup,
        package: &Package,
        dir: &Path,
        manifest: &mut Manifest,
    ) -> Result<()> {
        let is_optional = will_be_optional(args, package);
        if makes_optional(args, package) {
            feature::add(self, package, manifest)?;
        } else if args.optional && !is_optional {
            self.warnings.push(format!(
                "{} has no library, so `--optional` does not apply and it always depends on tagassert",
                package.name
            ));
        }
        if script::plan(self, package, dir, manifest, is_optional) {
            // `exists` would return `false` for a broken symlink.
            if dir.join(CONFIG_FILE).symlink_metadata().is_err() {
                let template = include_str!("setup/template.toml");
                self.changes
                    .push(Change::create(dir.join(CONFIG_FILE), template));
            }
            self.publish(manifest, CONFIG_FILE);
        }
        Ok(())
    }

    /// Makes sure that a file is in the published package.
    fn publish(&mut self, manifest: &mut Manifest, file: &str) {
        if let Some(list) = manifest.include(self.shared_include.as_mut())
            && !manifest::has_path(list, file)
        {
            manifest::push_in_style(list, file);
        }
    }

    /// Whether the package's `include` list contains `file` literally, as opposed to a pattern that
    /// matches it.
    fn lists(&mut self, manifest: &mut Manifest, file: &str) -> bool {
        manifest
            .include(self.shared_include.as_mut())
            .is_some_and(|list| manifest::has_path(list, file))
    }
}

/// Warns if tagassert needs a later compiler than one of `packages`, which are about to depend on
/// it.
pub(crate) fn warn_of_rust_version<'a>(args: &Setup, packages: impl Iterator<Item = &'a Package>) {
    const OURS: &str = env!("CARGO_PKG_RUST_VERSION");
    let ours: Option<Version> = format!("{OURS}.0").parse().ok();
    let older: Vec<_> = packages
        .filter(|package| {
            dependencies::find(package, FACADE).is_none() && !will_be_optional(args, package)
        })
        .filter_map(|package| Some((package.rust_version.as_ref()?, &package.name)))
        .filter(|(theirs, _)| Some(*theirs) < ours.as_ref())
        .collect();
    let Some((oldest, name)) = older.iter().min() else {
        return;
    };
    let others = match older.len() {
        1 => String::new(),
        count => format!(", the oldest of {count} packages"),
    };
    shell::warn(format_args!(
        "{name} has `rust-version` {oldest}{others}, but tagassert needs {OURS}; run this again \
         with `--optional` so that a library's users can keep their older compiler"
    ));
}

/// Deselects the members that tagassert itself depends on. If such a member is the only one
/// selected, or was named with `-p`, it stays selected and causes an error later.
pub(crate) fn skip_cycles(workspace: &mut Workspace, selection: &Selection) {
    if workspace.selected.len() < 2 || !selection.packages.is_empty() {
        return;
    }
    workspace.selected.retain(|package| {
        let result = dependencies::refuse_a_cycle(package);
        if let Err(reason) = &result {
            shell::warn(format_args!("skipping {}: {reason}", package.name));
        }
        result.is_ok()
    });
}

/// Returns the name under which `package` depends on tagassert, or is going to.
pub(crate) fn facade(package: &Package) -> &str {
    dependencies::key(package, FACADE)
}

pub(crate) fn will_be_optional(args: &Setup, package: &Package) -> bool {
    optional::is_optional(package) || makes_optional(args, package)
}

pub(crate) fn makes_optional(args: &Setup, package: &Package) -> bool {
    args.optional && package::library(package).is_some() && !optional::is_optional(package)
}
