//! Checks that a macro named by `--map` means the same as the tagassert macro that would replace
//! it.
//!
//! `never!(c)` compiles just as well when it is rewritten to `tag_assert!(t, c)`, but then it
//! checks the opposite. No build would show that. So a macro is refused if its name or its
//! definition suggests that it is not a *plain* assertion, one that panics exactly when its
//! condition is false. If the definition forwards to a standard assertion, the name is ignored.
//! This module's unit tests list the macros that are accepted and refused.

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::slice;

use anyhow::{Result, bail};
use proc_macro2::{Delimiter, Group, Ident, TokenTree};
use tagassert_core::form::Form;
use tagassert_core::suggest;
use tagassert_core::syntax::tokens::{self, is_punct, is_word};

use super::guard;
use crate::edit::editable::extent;
use crate::source::call::Call;
use crate::source::clause;
use crate::source::mapping::{self, ASSERTS, DEBUG_ASSERTS, Mapping};

/// Words in the name of a macro that fails if its condition holds.
const NEGATIONS: [&str; 9] = [
    "false", "if", "neq", "never", "no", "non", "not", "on", "unless",
];

/// Words in the name of a macro that builds the condition from its arguments, or that returns an
/// error.
const OTHER_MEANINGS: [&str; 15] = [
    "approx", "bail", "close", "contains", "empty", "ensure", "err", "ge", "gt", "le", "lt",
    "near", "none", "ok", "some",
];

/// The macros that the packages define or call, each with the rules of its definitions.
#[derive(Default)]
pub(crate) struct Macros(pub(crate) BTreeMap<String, Vec<Rule>>);

/// One rule of a `macro_rules!`.
#[derive(Clone)]
pub(crate) struct Rule {
    matcher: Group,
    pub(crate) body: Vec<TokenTree>,
}

/// How a macro differs from a plain assertion.
enum Deviation {
    /// The macro fails where a plain assertion would pass.
    Inverted,
    /// The rule passes other arguments to an assertion, or calls an assertion of another form.
    Calls(Rule, Form, Group),
    Unknown,
}

impl Macros {
    /// Fails unless the macro is a plain assertion. The error suggests a definition that keeps the
    /// macro's meaning.
    pub(crate) fn require_plain(&self, Mapping { name, tag }: &Mapping) -> Result<()> {
        if !self.0.contains_key(name) {
            let hint = suggest::hint(name, &self.0.keys().collect::<Vec<_>>());
            bail!("`--map` names `{name}!`, which nothing defines or calls{hint}");
        }
        let Some(deviation) = self.deviation(name, &[]) else {
            return Ok(());
        };
        let form = mapping::form(name);
        let call = |form: Form, arguments: &str| {
            format!("tagassert::{}!({tag}, {arguments})", form.name())
        };
        let condition = "($condition:expr $(, $($message:tt)+)?)";
        let all = "($($arguments:tt)*)";
        let (matcher, body) = match (deviation, form) {
            (Deviation::Calls(rule, form, arguments), _) => {
                let arguments = source(&arguments);
                let arguments = arguments[1..arguments.len() - 1].trim();
                (&*source(&rule.matcher), call(form, arguments))
            }
            (Deviation::Inverted, Form::AssertEq) => (all, call(Form::AssertNe, "$($arguments)*")),
            (Deviation::Inverted, Form::AssertNe) => (all, call(Form::AssertEq, "$($arguments)*")),
            (Deviation::Inverted, Form::Assert) => {
                let arguments = "!$condition $(, $($message)+)?";
                let body = if self.returns_value(name) {
                    format!("!{}", call(Form::Verify, arguments))
                } else {
                    call(form, arguments)
                };
                (condition, body)
            }
            _ => ("(ARGUMENTS)", call(Form::Assert, "WHAT_MUST_HOLD")),
        };
        bail!(
            "`{name}!` does not look like a plain `{}!`, so `--map` could change what it checks. Keep its \
             calls, declare the tag, and make the macro forward to tagassert:\n    macro_rules! {name} {{ {matcher} => {{ {body} }}; }}",
            form.name(),
        )
    }

    /// Whether the macro returns a value, and so evaluates its condition in every build. Its body
    /// then ends in a variable, as in `let holds = $condition; ...; holds`, or in a call of such a
    /// macro.
    pub(crate) fn returns_value(&self, name: &str) -> bool {
        let ends_in_variable = |rule: &Rule| matches!(rule.body[..], [.., TokenTree::Ident(_)]);
        let callee = |rule: &Rule| self.0.get(&Call::ending(&rule.body)?.name.to_string());
        let mut rules = self.0.get(name).into_iter().flatten();
        rules.any(|rule| {
            ends_in_variable(rule) || callee(rule).into_iter().flatten().any(ends_in_variable)
        })
    }

    /// `callers` are the macros whose definitions have led to `name`.
    fn deviation(&self, name: &str, callers: &[&str]) -> Option<Deviation> {
        let mut rules = self.0.get(name).into_iter().flatten();
        let forwards = rules.clone().any(Rule::forwards);
        let name_has =
            |words: &[&str]| !forwards && name.split('_').any(|word| words.contains(&word));
        // The advice relies on the name only if the definition cannot be copied.
        let is_opaque = rules.clone().next().is_none() || self.returns_value(name);
        if is_opaque && name_has(&NEGATIONS) && !name_has(&OTHER_MEANINGS) {
            return Some(Deviation::Inverted);
        }
        let callers = [callers, &[name]].concat();
        let is_doubtful =
            name_has(&NEGATIONS) || name_has(&OTHER_MEANINGS) || !self.panics_on_failure(name);
        rules
            .find_map(|rule| self.deviation_in(&rule.body, rule, &callers))
            .or(is_doubtful.then_some(Deviation::Unknown))
    }

    /// Whether the macro's definition, if it is known, panics when it fails. A macro that returns
    /// an error, logs, or passes the condition to a function is not an assertion.
    fn panics_on_failure(&self, name: &str) -> bool {
        let rules = self.0.get(name).into_iter().flatten();
        let code: Vec<_> = rules.flat_map(|rule| rule.body.clone()).collect();
        let delegates = self.0.iter().any(|(other, rules)| {
            other != name && !rules.is_empty() && tokens::mentions(&code, other)
        });
        let is_exit =
            |tree: &TokenTree| tokens::is_any_word(tree, &["return", "break", "continue"]);
        (code.is_empty() || guard::asserts(&code) || delegates)
            && !tokens::any_deep(&code, &is_exit)
    }

    /// Examines each assertion in `code`, and each `if` whose body panics. `code` is part of
    /// `rule`, which belongs to the last macro in `callers`.
    fn deviation_in(&self, code: &[TokenTree], rule: &Rule, callers: &[&str]) -> Option<Deviation> {
        let form = mapping::form(callers.last()?);
        let [holds, fails] = match form {
            Form::Assert => ["$0", "!$0"],
            Form::AssertEq => ["$0==$1", "$0!=$1"],
            Form::AssertNe => ["$0!=$1", "$0==$1"],
            Form::AssertMatches => ["matches!$0,$1", "!matches!$0,$1"],
            _ => return None,
        };
        code.iter().enumerate().find_map(|(at, tree)| {
            let TokenTree::Group(group) = tree else {
                return None;
            };
            let inner = tokens::trees(group.stream());
            if let Some(Call { name, .. }) = Call::ending(&code[..=at]) {
                let name = name.to_string();
                let arguments = rule.normalize(&inner);
                let called = mapping::form(&name);
                let starts =
                    |start: &str| arguments == start || arguments.starts_with(&format!("{start},"));
                let is_passed_on =
                    called == form && starts(if form == Form::Assert { "$0" } else { "$0,$1" });
                let first = arguments.split(',').next().unwrap_or_default();
                let is_check = (name.contains("assert") && first.contains('$'))
                    || (self.0.get(&name).is_some_and(|rules| !rules.is_empty())
                        && first.contains("$0"));
                if is_check && called != Form::Fail {
                    if is_passed_on || (called == form && arguments == "$0") {
                        // A recursive macro is examined only once.
                        if callers.contains(&&*name) {
                            return None;
                        }
                        return self.deviation(&name, callers);
                    }
                    if called == Form::Assert && starts(holds) {
                        return None;
                    }
                    return Some(Deviation::Calls(rule.clone(), called, group.clone()));
                }
            }
            rule.deviation_of_failure(&code[..at], group, [holds, fails])
                .or_else(|| self.deviation_in(&inner, rule, callers))
        })
    }
}

impl Rule {
    /// Parses the rules between the braces of a `macro_rules!`.
    pub(crate) fn all_in(definition: &Group) -> Vec<Self> {
        let rule = |trees: &[TokenTree]| {
            let [TokenTree::Group(matcher), _, _, TokenTree::Group(body)] = trees else {
                return None;
            };
            let body = match &tokens::trees(body.stream())[..] {
                [TokenTree::Group(block)] => tokens::trees(block.stream()),
                body => body.to_vec(),
            };
            let matcher = matcher.clone();
            Some(Self { matcher, body })
        };
        let trees = tokens::trees(definition.stream());
        trees
            .split(|tree| is_punct(tree, ';'))
            .filter_map(rule)
            .collect()
    }

    /// Whether the rule passes its first argument unchanged to a standard assertion.
    fn forwards(&self) -> bool {
        tokens::any_after(&self.body, &|before, tree| {
            let is_standard = |name: &Ident| {
                ASSERTS
                    .iter()
                    .chain(&DEBUG_ASSERTS)
                    .any(|known| name == known)
            };
            tokens::macro_name(before).is_some_and(is_standard)
                && self.normalize(slice::from_ref(tree)).split(',').next() == Some("$0")
        })
    }

    /// If `group` asserts or panics, examines the `if`, `match` or repetition that it is the body
    /// of, which ends `before`. `holds` and `fails` are the plain assertion's condition and its
    /// negation, in the notation of [`Self::normalize`].
    fn deviation_of_failure(
        &self,
        before: &[TokenTree],
        group: &Group,
        [holds, fails]: [&str; 2],
    ) -> Option<Deviation> {
        let inner = tokens::trees(group.stream());
        if !guard::asserts(&inner) {
            return None;
        }
        // A repetition such as `$(assert!($0);)*` checks several conditions.
        if is_punct(before.last()?, '$') {
            return self
                .normalize(&inner)
                .contains("$0")
                .then_some(Deviation::Unknown);
        }
        if group.delimiter() != Delimiter::Brace {
            return None;
        }
        let heading = clause::split(before).last()?;
        let (keyword, test) = clause::without_attributes(heading).split_first()?;
        let test = self.normalize(test);
        let is_plain = test.ends_with(fails) || test.ends_with(&format!("!{holds}"));
        match &*keyword.to_string() {
            // The condition comes after any test that enables it, as in `cfg!(test) && $0`.
            "if" if test.rsplit("&&").next() == Some(holds) => Some(Deviation::Inverted),
            "if" if test.contains('$') && !is_plain => Some(Deviation::Unknown),
            // The arms are not examined, and could be `true => panic!()`.
            "match" if test == "$0" => Some(Deviation::Unknown),
            _ => None,
        }
    }

    /// Returns `code` in a notation that is easy to compare. Spaces, brackets and repetitions are
    /// removed, the metavariables become `$0`, `$1` and so on, and each variable of the body is
    /// replaced by its value. For example, `assert!(!(holds) $(, $m)*)` can give `!$0,$1`.
    fn normalize(&self, code: &[TokenTree]) -> String {
        let matcher = self.matcher.stream().to_string().replace(' ', "");
        let normalize = |(at, tree): (usize, &TokenTree)| match (&code[..at], tree) {
            ([.., dollar], TokenTree::Group(group)) if is_punct(dollar, '$') && at > 1 => {
                format!(",{}", self.normalize(&tokens::trees(group.stream())))
            }
            (_, TokenTree::Group(group)) => self.normalize(&tokens::trees(group.stream())),
            ([.., dollar, TokenTree::Group(_)], _) if is_punct(dollar, '$') => String::new(),
            ([.., dollar], TokenTree::Ident(name)) if is_punct(dollar, '$') => {
                let mut declared = matcher
                    .split('$')
                    .skip(1)
                    .filter(|part| !part.starts_with('('));
                let position = declared.position(|part| part.starts_with(&format!("{name}:")));
                position.map_or_else(String::new, |index| format!("${index}"))
            }
            _ if is_punct(tree, '$') => String::new(),
            _ => self.value_of(tree).unwrap_or_else(|| tree.to_string()),
        };
        code.iter().enumerate().map(normalize).collect()
    }

    /// Returns the value that a `let` in the body gives to `variable`, in the same notation.
    fn value_of(&self, variable: &TokenTree) -> Option<String> {
        let name = variable.to_string();
        let statement = clause::split(&self.body).find(|statement| {
            matches!(statement, [keyword, bound, ..] if is_word(keyword, "let") && is_word(bound, &name))
        })?;
        let start = statement.iter().position(|tree| is_punct(tree, '='))? + 1;
        let value = tokens::until(&statement[start..], |tree| is_punct(tree, ';'));
        // Only the earlier statements are visible to the value. Otherwise `let holds = holds;`
        // would recurse forever.
        let end = extent(statement).start;
        let body = tokens::until(&self.body, |tree| tree.span().byte_range().start >= end).to_vec();
        let matcher = self.matcher.clone();
        Some(Self { matcher, body }.normalize(value))
    }
}

fn source(group: &Group) -> String {
    let text = group.span().source_text().unwrap_or_default();
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
