//! Which packages are instrumented.
//!
//! The wrapper later leaves out a package whose build script turns out to configure tagassert,
//! since only the build shows that.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Stdio;

use anyhow::{Context, Result, ensure};
use cargo_metadata::{DependencyKind, Metadata, Node, Package, PackageId, Target};
use tagassert_build::__private as builder;
use tagassert_core::{files, graph, name};

use super::Instrumentation;
use super::rules::Rules;
use crate::cargo::options::Build;
use crate::cargo::toolchain::Toolchain;
use crate::cargo::workspace::Workspace;
use crate::cargo::{self, BUILDER, FACADE, package};
use crate::output::child;

/// The selected members, and the dependencies that `--deps` or a rule asks for.
pub(super) fn choose(
    args: &Instrumentation,
    build: &Build,
    workspace: &Workspace,
    rules: &Rules,
    toolchain: &Toolchain,
) -> Result<Vec<Package>> {
    let mut packages = workspace.selected.clone();
    if args.deps || may_name_a_dependency(rules, workspace) {
        let mut dependencies = dependencies(build, workspace, toolchain)?;
        dependencies.retain(|package| args.deps || rules.names(&package.name));
        packages.append(&mut dependencies);
    }
    Ok(packages)
}

/// Whether `cover` has to instrument packages in order to count what the user asks for.
pub(crate) fn is_needed_for_cover(
    args: &Instrumentation,
    build: &Build,
    workspace: &Workspace,
) -> Result<bool> {
    if args.deps || !workspace.selected.iter().any(uses_tagassert) {
        return Ok(true);
    }
    // The build script reports a wrong rule.
    let Ok(rules) = Rules::read(&workspace.config) else {
        return Ok(false);
    };
    let rules = rules.only_enabling();
    if !may_name_a_dependency(&rules, workspace) {
        return Ok(false);
    }
    let dependencies = dependencies(
        build,
        workspace,
        &Toolchain::find(build, &workspace.config)?,
    )?;
    // A rule such as `bytes` means a tag of that name, if there is one.
    let mut tags = Vec::new();
    for package in workspace.selected.iter().chain(&dependencies) {
        if uses_tagassert(package) {
            tags.extend(builder::possible_tags(&package::directory(package)?));
        }
    }
    let is_named = |package: &Package| {
        let name = name::of_package(&package.name);
        rules.names(&name) && !tags.iter().any(|tag| name::is_within(tag, &name))
    };
    Ok(dependencies
        .iter()
        .any(|package| is_named(package) && !uses_tagassert(package)))
}

pub(crate) fn uses_tagassert(package: &Package) -> bool {
    let mut dependencies = package.dependencies.iter();
    dependencies.any(|dependency| dependency.name == FACADE || dependency.name == BUILDER)
}

/// Whether a test in `package` seems to expect the text of a failed standard assertion.
pub(super) fn expects_standard_text(package: &Package) -> bool {
    has_any_text(package, &["\"assertion failed:", "\"assertion `left"])
}

/// Whether a test or a program in `package` seems to run Cargo.
pub(super) fn runs_cargo(package: &Package) -> bool {
    has_any_text(
        package,
        &["\"CARGO\"", "\"cargo\"", "\"cargo ", "escargot", "trybuild"],
    )
}

/// Searches the Rust files of `package`, except its build script.
fn has_any_text(package: &Package, texts: &[&str]) -> bool {
    let dir = package.manifest_path.with_file_name("");
    let is_source = |dir: &Path| !dir.ends_with(".git") && !dir.join("CACHEDIR.TAG").exists();
    let mut files = files::of_rust(dir.as_std_path(), &is_source);
    for script in package
        .targets
        .iter()
        .filter(|target| target.is_custom_build())
    {
        files.retain(|file| *file != script.src_path);
    }
    let mut sources = files
        .iter()
        .filter_map(|file| fs::read_to_string(file).ok());
    sources.any(|source| texts.iter().any(|text| source.contains(text)))
}

/// Whether the dependency graph is worth loading, which takes time and may download packages.
fn may_name_a_dependency(rules: &Rules, workspace: &Workspace) -> bool {
    let lock = workspace.metadata.workspace_root.join("Cargo.lock");
    let Some(lock) = cargo::read_toml(lock.as_std_path()) else {
        return !rules.is_empty();
    };
    let is_selected = |name: &str| {
        workspace
            .selected
            .iter()
            .any(|package| package.name == name)
    };
    let entries = lock
        .get("package")
        .and_then(|list| list.as_array_of_tables());
    let locked = entries.into_iter().flatten().filter_map(|entry| {
        let name = entry.get("name")?.as_str()?;
        (entry.contains_key("source") || !is_selected(name)).then_some(name)
    });
    // The lock file does not have a dependency that the user has just added.
    let declared = workspace
        .selected
        .iter()
        .flat_map(|package| &package.dependencies);
    let declared = declared.filter(|dependency| !is_selected(&dependency.name));
    locked
        .chain(declared.map(|dependency| dependency.name.as_str()))
        .any(|name| rules.names(name))
}

/// The packages that the selected members link into their programs and tests. This leaves out
/// procedural macros, and what only they and build scripts depend on.
fn dependencies(
    build: &Build,
    workspace: &Workspace,
    toolchain: &Toolchain,
) -> Result<Vec<Package>> {
    let metadata = load_graph(build, toolchain)?;
    let packages: BTreeMap<_, _> = metadata
        .packages
        .iter()
        .map(|package| (&package.id, package))
        .collect();
    let nodes: BTreeMap<_, _> = metadata
        .resolve
        .iter()
        .flat_map(|resolve| &resolve.nodes)
        .map(|node| (&node.id, node))
        .collect();
    let linked_by = |&id: &&PackageId| {
        let node: Option<&&Node> = nodes.get(id);
        node.into_iter()
            .flat_map(|node| &node.deps)
            .filter(|edge| {
                edge.dep_kinds
                    .iter()
                    .any(|info| info.kind != DependencyKind::Build)
            })
            .map(|edge| &edge.pkg)
            .filter(|id| !packages[id].targets.iter().any(Target::is_proc_macro))
    };
    let roots: Vec<_> = workspace
        .selected
        .iter()
        .map(|package| &package.id)
        .collect();
    let reached = graph::reach(roots.clone(), linked_by).into_iter();
    Ok(reached
        .filter(|id| !roots.contains(id))
        .map(|id| packages[id].clone())
        .collect())
}

fn load_graph(build: &Build, toolchain: &Toolchain) -> Result<Metadata> {
    let mut cargo = cargo::command();
    cargo
        .args(["metadata", "--format-version=1"])
        .args(build.resolver_flags());
    for target in &toolchain.targets {
        cargo.args(["--filter-platform", &target.triple]);
    }
    let output = child::output(cargo.stderr(Stdio::inherit()))?;
    ensure!(
        output.status.success(),
        "Cargo cannot list the dependencies"
    );
    serde_json::from_slice(&output.stdout).context("cannot read Cargo's list of dependencies")
}
