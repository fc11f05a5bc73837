//! Finds the rules that match no check in a build with instrumented packages, and says why.

use std::collections::BTreeSet;

use cargo_metadata::Package;
use tagassert_build::__private::Matcher;
use tagassert_core::table::{Table, Variable};
use tagassert_core::{RULES_VAR, name, suggest};

use super::record::{Call, Kind, Record};
use super::rules::Rules;
use crate::cargo::unmatched;
use crate::source::forwarding;

/// Returns a message for each such rule. `tables` are those of the packages that use tagassert, and
/// `packages` are the instrumented ones.
pub(super) fn messages(
    rules: &Rules,
    records: &[Record],
    tables: &[Table],
    packages: &[&Package],
) -> Vec<String> {
    let calls: Vec<_> = records.iter().flat_map(|record| &record.calls).collect();
    let instrumented: Vec<_> = rules
        .variables
        .keys()
        .map(|name| as_seen(name, rules, &calls))
        .collect();
    let configured = tables.iter().flat_map(|table| &table.variables);
    let seen: Vec<_> = instrumented.iter().chain(configured).collect();
    let unmatched = unmatched::rules(&seen);

    let modules = calls.iter().flat_map(|call| name::prefixes(&call.module));
    let tags = tables.iter().flat_map(|table| &table.tags);
    let known: BTreeSet<_> = modules.chain(tags.map(|tag| tag.name.as_str())).collect();
    let mut messages = Vec::new();
    for (variable, matcher) in &rules.matchers {
        if unmatched.contains(&(matcher.text().to_owned(), variable.clone())) {
            let why = explain(variable, matcher, records, &known, packages);
            let what = format!("check in this build{why}");
            messages.push(unmatched::message(matcher.text(), variable, &what));
        }
    }
    messages
}

/// Returns the variable called `name`, with the rules that match none of `calls`.
fn as_seen(name: &str, rules: &Rules, calls: &[&Call]) -> Variable {
    let reads_variable =
        |call: &Call| name == RULES_VAR || name == name::of_variable(package_of(&call.module));
    let is_matched = |matcher: &Matcher| {
        calls
            .iter()
            .any(|call| reads_variable(call) && matcher.matches(&call.module, call.reported_line))
    };
    let own = rules
        .matchers
        .iter()
        .filter(|(variable, _)| variable == name);
    let unmatched = own.filter(|(_, matcher)| !is_matched(matcher));
    Variable {
        name: name.to_owned(),
        value: rules.variables[name].clone(),
        unmatched: unmatched
            .map(|(_, matcher)| matcher.text().to_owned())
            .collect(),
    }
}

/// Returns the end of the message for an unmatched rule. `known` are the modules and the tags.
fn explain(
    variable: &str,
    matcher: &Matcher,
    records: &[Record],
    known: &BTreeSet<&str>,
    packages: &[&Package],
) -> String {
    if let Some((module, line)) = matcher.line() {
        let calls = records.iter().flat_map(|record| &record.calls);
        let own = calls.filter(|call| call.module == module);
        let lines: Vec<_> = own.map(|call| call.reported_line).collect();
        if !lines.is_empty() {
            return format!("; {}", suggest::line(module, line, lines.into_iter()));
        }
    }
    let pattern = matcher.pattern();
    let is_named = |package: &str| match variable {
        RULES_VAR => name::of_package(package) == package_of(&pattern),
        _ => name::of_variable(package) == variable,
    };
    let named: Vec<_> = records
        .iter()
        .filter(|record| is_named(&record.package))
        .collect();
    let has = |kind| named.iter().any(|record| record.kind == kind);
    let mut known: Vec<_> = known.iter().copied().collect();
    let Some(Record { package, .. }) = named.first().filter(|_| !has(Kind::Configured)) else {
        return suggest::hint(&pattern, &known);
    };
    known.retain(|module| package_of(module) == name::of_package(package));
    let mut sources = packages.iter().filter(|source| source.name == package);
    if sources.any(|source| forwarding::defines_own_macro(source)) {
        format!("; {package} defines its own `debug_assert!`, which `try` cannot replace")
    } else if !has(Kind::Instrumented) {
        format!("; {package} runs only during the build, so it is not instrumented")
    } else if known.is_empty() {
        format!("; {package} has compiled no `debug_assert!`")
    } else {
        suggest::hint(&pattern, &known)
    }
}

fn package_of(module: &str) -> &str {
    module.split("::").next().unwrap_or(module)
}
