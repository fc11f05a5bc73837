//! The runs that `check` makes.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, bail};
use tagassert_core::table::Table;
use tagassert_core::{RULES_VAR, name};

use crate::args::Check;
use crate::cargo::{self, Configured, FEATURE, QUIET, Workspace};
use crate::census::Census;
use crate::{optional, shell, variables};

pub(super) struct Case {
    pub(super) label: String,
    /// The variables that hold the rules.
    pub(super) variables: BTreeMap<String, String>,
    /// The arguments for Cargo.
    pub(super) arguments: Vec<String>,
}

impl Case {
    fn new(label: &str, rules: &str, arguments: &[&str]) -> Self {
        Self {
            label: label.to_owned(),
            variables: variables::everywhere(rules),
            arguments: arguments.iter().map(|&it| it.to_owned()).collect(),
        }
    }
}

/// Only a build can say which tags there are, since a `Builder` may declare some.
pub(super) fn all(args: &Check, workspace: &Workspace) -> Result<Vec<Case>> {
    let build = &optional::switched_on(&args.build, workspace);
    let command = build.around(&args.command, &["check"]);
    let case = |label: &str, rules: &str| Case::new(label, rules, &command);
    shell::status("Resolving", "tags");
    // Everything is off, in a spelling that no configuration is likely to have.
    let checked = variables::check_under("none;none", cargo::check(&QUIET).args(build.flags()))?;
    let packages = checked.with_tags()?.packages;

    let mut cases = vec![case("(none)", "none")];
    let mut found_any = false;
    for member in &workspace.selected {
        let Some(Configured { table, .. }) = packages.iter().find(|it| it.id == member.id) else {
            continue;
        };
        found_any = true;
        let is_alone = packages.iter().all(|it| it.id == member.id);
        let mut add = |label: &str, rules: String| {
            let mut case = case(label, "none");
            // With the package's own variable, the other packages stay built.
            let own = name::of_variable(&table.package);
            let is_needed = !is_alone || case.variables.contains_key(&own);
            case.variables
                .insert(if is_needed { own } else { RULES_VAR.to_owned() }, rules);
            cases.push(case);
        };
        for tag in &table.tags {
            let label = if is_alone {
                &tag.name
            } else {
                &format!("{}::{}", table.package, tag.name)
            };
            add(label, rule_for(&tag.name, table));
        }
        if !table.tags.is_empty() && Census::count(&member.targets).of_modules() > 0 {
            let label = format!("(modules of {})", member.name);
            add(&label, modules_alone(table));
        }
    }
    if !found_any {
        bail!(
            "no selected package has a build script that configures tagassert; select one with \
             `-p`, or run `cargo tagassert init`"
        );
    }
    cases.push(case("(all)", "all"));
    // A site that goes on accepts fewer messages. But tests that expect a panic would fail.
    let only_builds = ["check", "clippy", "build"].contains(&command[0]);
    let compile = build.around(&[], &["check", "--tests"]);
    let warning = if only_builds { &command } else { &compile };
    cases.push(Case::new("(all=warn)", "all=warn", warning));
    for library in optional::among(workspace) {
        let mut build = args.build.clone();
        (build.selection, build.features) =
            optional::without_feature(library, &build.selection, &build.features);
        build.all_targets &= !optional::depends_on_itself(library);
        let label = format!("({} without `{FEATURE}`)", library.name);
        cases.push(Case::new(&label, "", &build.around(&[], &["check"])));
    }
    Ok(cases)
}

/// The shortest rule that matches `tag`, and nothing else in `table`.
fn rule_for(tag: &str, table: &Table) -> String {
    let has_children =
        (table.tags.iter()).any(|it| it.name != tag && name::is_within(&it.name, tag));
    let rule = if name::is_within(tag, &table.package) {
        &format!("{}::{tag}", table.package)
    } else {
        tag
    };
    format!("{rule}{}", if has_children { "$" } else { "" })
}

/// Rules for all of a package's modules and none of its tags.
fn modules_alone(table: &Table) -> String {
    let roots: BTreeSet<_> = (table.tags.iter())
        .filter_map(|tag| tag.name.split("::").next())
        .filter(|&root| root != table.package)
        .collect();
    (roots.into_iter()).fold(table.package.clone(), |rules, root| rules + ",-" + root)
}
