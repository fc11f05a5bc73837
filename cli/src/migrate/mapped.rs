//! Whether a macro that `--map` names is the plain form that its calls would become.
//!
//! `never!(c)` compiles just as well as `tag_assert!(t, c)`, and checks the opposite. No build shows
//! that, so a macro is refused if its name or its definition suggests anything but the plain form.
//! A definition that forwards to a standard assertion outweighs the name.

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
use crate::code::call::Call;
use crate::code::clause;
use crate::editable::extent;
use crate::mapping::{self, ASSERTS, DEBUG_ASSERTS, Mapping};

/// Words in the name of a macro that fails if its condition holds.
const NEGATIONS: [&str; 9] = [
    "false", "if", "neq", "never", "no", "non", "not", "on", "unless",
];

/// Words in the name of one that makes the condition itself, from its arguments, or returns an error.
const OTHER_MEANINGS: [&str; 15] = [
    "approx", "bail", "close", "contains", "empty", "ensure", "err", "ge", "gt", "le", "lt",
    "near", "none", "ok", "some",
];

/// The macros that the packages define or call, each with the rules of its definitions.
#[derive(Default)]
pub(super) struct Macros(pub(super) BTreeMap<String, Vec<Rule>>);

/// One rule of a `macro_rules!`.
#[derive(Clone)]
pub(super) struct Rule {
    matcher: Group,
    pub(super) body: Vec<TokenTree>,
}

/// How a macro departs from the plain form.
enum Oddity {
    /// The macro fails if the plain form would pass.
    Inverted,
    /// This rule gives these arguments to an assertion of this form.
    Calls(Rule, Form, Group),
    Unknown,
}

impl Macros {
    /// Fails unless each call of the macro means what the plain form of ours does.
    pub(super) fn require_plain(&self, Mapping { name, tag }: &Mapping) -> Result<()> {
        if !self.0.contains_key(name) {
            let hint = suggest::hint(name, &self.0.keys().collect::<Vec<_>>());
            bail!("`--map` names `{name}!`, which nothing defines or calls{hint}");
        }
        let Some(oddity) = self.oddity(name, &[]) else {
            return Ok(());
        };
        let form = mapping::form(name);
        let call = |form: Form, arguments: &str| {
            format!("tagassert::{}!({tag}, {arguments})", form.name())
        };
        let condition = "($condition:expr $(, $($message:tt)+)?)";
        let all = "($($arguments:tt)*)";
        let (matcher, body) = match (oddity, form) {
            (Oddity::Calls(rule, form, arguments), _) => {
                let arguments = source(&arguments);
                let arguments = arguments[1..arguments.len() - 1].trim();
                (&*source(&rule.matcher), call(form, arguments))
            }
            (Oddity::Inverted, Form::AssertEq) => (all, call(Form::AssertNe, "$($arguments)*")),
            (Oddity::Inverted, Form::AssertNe) => (all, call(Form::AssertEq, "$($arguments)*")),
            (Oddity::Inverted, Form::Assert) => {
                let arguments = "!$condition $(, $($message)+)?";
                let body = if self.yields(name) {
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
             calls, declare the tag, and define it over ours:\n    macro_rules! {name} {{ {matcher} => {{ {body} }}; }}",
            form.name(),
        )
    }

    /// Whether the macro gives a value, and so evaluates its condition in every build. Its body then ends
    /// in a variable, as in `let holds = $condition; ...; holds`, or in a call of such a macro.
    pub(super) fn yields(&self, name: &str) -> bool {
        let ends_in_variable = |rule: &Rule| matches!(rule.body[..], [.., TokenTree::Ident(_)]);
        let callee = |rule: &Rule| self.0.get(&Call::ending(&rule.body)?.name.to_string());
        let mut rules = self.0.get(name).into_iter().flatten();
        rules.any(|it| {
            ends_in_variable(it) || callee(it).into_iter().flatten().any(ends_in_variable)
        })
    }

    /// `callers` are the macros whose definitions have led to `name`.
    fn oddity(&self, name: &str, callers: &[&str]) -> Option<Oddity> {
        let mut rules = self.0.get(name).into_iter().flatten();
        let forwards = rules.clone().any(Rule::forwards);
        let says = |words: &[&str]| !forwards && name.split('_').any(|word| words.contains(&word));
        // The advice goes by the name only where the definition cannot be copied.
        let is_opaque = rules.clone().next().is_none() || self.yields(name);
        if is_opaque && says(&NEGATIONS) && !says(&OTHER_MEANINGS) {
            return Some(Oddity::Inverted);
        }
        let callers = [callers, &[name]].concat();
        let is_suspect = says(&NEGATIONS) || says(&OTHER_MEANINGS) || !self.only_fails(name);
        (rules.find_map(|it| self.oddity_in(&it.body, it, &callers)))
            .or(is_suspect.then_some(Oddity::Unknown))
    }

    /// Whether the macro's definition, if it has one, panics for a false condition. One that returns an
    /// error, logs, or hands the condition to a function is no assertion.
    fn only_fails(&self, name: &str) -> bool {
        let rules = self.0.get(name).into_iter().flatten();
        let code: Vec<_> = rules.flat_map(|it| it.body.clone()).collect();
        let delegates = (self.0.iter()).any(|(other, rules)| {
            other != name && !rules.is_empty() && tokens::mentions(&code, other)
        });
        let is_exit = |it: &TokenTree| tokens::is_any_word(it, &["return", "break", "continue"]);
        (code.is_empty() || guard::asserts(&code) || delegates)
            && !tokens::any_deep(&code, &is_exit)
    }

    /// Looks at each assertion in `code`, and at each `if` that fails. `code` is part of `rule`, which
    /// belongs to the last of `callers`.
    fn oddity_in(&self, code: &[TokenTree], rule: &Rule, callers: &[&str]) -> Option<Oddity> {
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
                let (arguments, called) = (rule.spell(&inner), mapping::form(&name));
                let starts =
                    |start: &str| arguments == start || arguments.starts_with(&format!("{start},"));
                let is_passed_on =
                    called == form && starts(if form == Form::Assert { "$0" } else { "$0,$1" });
                let first = arguments.split(',').next().unwrap_or_default();
                let is_check = (name.contains("assert") && first.contains('$'))
                    || (self.0.get(&name).is_some_and(|it| !it.is_empty()) && first.contains("$0"));
                if is_check && called != Form::Fail {
                    return if is_passed_on || (called == form && arguments == "$0") {
                        (!callers.contains(&&*name)).then(|| self.oddity(&name, callers))?
                    } else {
                        let is_spelt_out = called == Form::Assert && starts(holds);
                        (!is_spelt_out).then(|| Oddity::Calls(rule.clone(), called, group.clone()))
                    };
                }
            }
            (rule.oddity_of_failure(&code[..at], group, [holds, fails]))
                .or_else(|| self.oddity_in(&inner, rule, callers))
        })
    }
}

impl Rule {
    /// The rules between the braces of a `macro_rules!`.
    pub(super) fn all_in(definition: &Group) -> Vec<Self> {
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
        (trees.split(|it| is_punct(it, ';')).filter_map(rule)).collect()
    }

    /// Whether the rule gives its first argument, as it is, to a standard assertion.
    fn forwards(&self) -> bool {
        tokens::any_after(&self.body, &|before, tree| {
            let is_standard = |name: &Ident| {
                ASSERTS
                    .iter()
                    .chain(&DEBUG_ASSERTS)
                    .any(|known| name == known)
            };
            tokens::macro_name(before).is_some_and(is_standard)
                && self.spell(slice::from_ref(tree)).split(',').next() == Some("$0")
        })
    }

    /// If `group` asserts or panics: how the `if`, `match` or repetition that `before` ends in departs
    /// from the plain form. `holds` and `fails` spell that form's condition and its negation.
    fn oddity_of_failure(
        &self,
        before: &[TokenTree],
        group: &Group,
        [holds, fails]: [&str; 2],
    ) -> Option<Oddity> {
        let inner = tokens::trees(group.stream());
        if !guard::asserts(&inner) {
            return None;
        }
        // `$(assert!($0);)*`
        if is_punct(before.last()?, '$') {
            return self.spell(&inner).contains("$0").then_some(Oddity::Unknown);
        }
        if group.delimiter() != Delimiter::Brace {
            return None;
        }
        let heading = clause::split(before).last()?;
        let (keyword, test) = clause::without_attributes(heading).split_first()?;
        let test = self.spell(test);
        let is_plain = test.ends_with(fails) || test.ends_with(&format!("!{holds}"));
        match &*keyword.to_string() {
            // The condition comes after any switch, as in `cfg!(test) && $0`.
            "if" if test.rsplit("&&").next() == Some(holds) => Some(Oddity::Inverted),
            "if" if test.contains('$') && !is_plain => Some(Oddity::Unknown),
            // `match $0 { true => panic!(), ... }`
            "match" if test == "$0" => Some(Oddity::Unknown),
            _ => None,
        }
    }

    /// `code` without spaces, brackets and repetitions, with `$0` for the first metavariable and so on,
    /// and with its value for a variable of the body. So `assert!(!(holds) $(, $m)*)` can give `!$0,$1`.
    fn spell(&self, code: &[TokenTree]) -> String {
        let matcher = self.matcher.stream().to_string().replace(' ', "");
        let spell = |(at, tree): (usize, &TokenTree)| match (&code[..at], tree) {
            ([.., dollar], TokenTree::Group(it)) if is_punct(dollar, '$') && at > 1 => {
                format!(",{}", self.spell(&tokens::trees(it.stream())))
            }
            (_, TokenTree::Group(it)) => self.spell(&tokens::trees(it.stream())),
            ([.., dollar, TokenTree::Group(_)], _) if is_punct(dollar, '$') => String::new(),
            ([.., dollar], TokenTree::Ident(name)) if is_punct(dollar, '$') => {
                let mut declared = matcher.split('$').skip(1).filter(|it| !it.starts_with('('));
                let position = declared.position(|it| it.starts_with(&format!("{name}:")));
                position.map_or_else(String::new, |it| format!("${it}"))
            }
            _ if is_punct(tree, '$') => String::new(),
            _ => self.value_of(tree).unwrap_or_else(|| tree.to_string()),
        };
        code.iter().enumerate().map(spell).collect()
    }

    /// The spelling of what a `let` in the body gives to `variable`.
    fn value_of(&self, variable: &TokenTree) -> Option<String> {
        let name = variable.to_string();
        let statement = clause::split(&self.body).find(
            |it| matches!(it, [keyword, own, ..] if is_word(keyword, "let") && is_word(own, &name)),
        )?;
        let start = statement.iter().position(|it| is_punct(it, '='))? + 1;
        let value = tokens::until(&statement[start..], |it| is_punct(it, ';'));
        // The value is spelt with only the earlier statements in view, so that `let holds = holds;`
        // ends.
        let end = extent(statement).start;
        let body = tokens::until(&self.body, |it| it.span().byte_range().start >= end).to_vec();
        let matcher = self.matcher.clone();
        Some(Self { matcher, body }.spell(value))
    }
}

fn source(group: &Group) -> String {
    let text = group.span().source_text().unwrap_or_default();
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
