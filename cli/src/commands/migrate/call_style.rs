//! Generates the candidate rewrites of one assertion call, for [`super::rewrite`] and
//! [`super::keep_names`].

use std::ops::Range;

use cargo_metadata::Edition;
use proc_macro2::{Delimiter, TokenTree};
use tagassert_core::form::Form;
use tagassert_core::syntax::operators;
use tagassert_core::syntax::tokens::{self, any_deep, is_punct};

use super::draft::Candidates;
use crate::analysis::mapped_macros::Macros;
use crate::analysis::survey::Survey;
use crate::edit::editable::{Edit, TextFile, extent};
use crate::source::call::Call;
use crate::source::cause::Cause;
use crate::source::clause;
use crate::source::mapping::{self, ASSERTS, DEBUG_ASSERTS};
use crate::source::walk::Context;

/// The properties of a package that affect how its calls are rewritten.
pub(super) struct CallStyle<'a> {
    pub(super) survey: &'a Survey,
    /// The macros of all the selected packages.
    pub(super) macros: &'a Macros,
    /// The name under which the package depends on tagassert.
    pub(super) facade: &'a str,
    pub(super) edition: Edition,
    /// Whether the package has tagassert behind a feature.
    pub(super) is_optional: bool,
}

impl CallStyle<'_> {
    /// Whether code in `context` may be evaluated at compile time.
    pub(super) fn is_const(&self, context: &Context) -> bool {
        context.is_const
            || context
                .enclosing_macro
                .as_ref()
                .is_some_and(|name| self.survey.is_called_in_const(name))
    }

    /// Returns the edit that turns `message` into a format string and its arguments, if it needs
    /// one.
    fn format(&self, message: &[TokenTree]) -> Option<Edit> {
        let start = extent(message).start;
        (self.edition < Edition::E2021 && is_plain_message(message))
            .then(|| (start..start, "\"{}\", ".to_owned()))
    }

    /// Returns the path of the tagassert macro for `form`.
    pub(super) fn path_of(&self, form: Form) -> String {
        format!("{}{}::{}", self.root(), self.facade, form.name())
    }

    /// Returns the prefix for a path that starts with a crate's name: `::` or nothing.
    pub(super) fn root(&self) -> &'static str {
        let has_root = self.survey.needs_root && self.edition > Edition::E2015;
        if has_root { "::" } else { "" }
    }
}

impl Call<'_> {
    /// Returns the forms that the call can become in the statement or expression `clause`, best
    /// first. Where the tokens do not show whether a value is needed, as at the end of a block, it
    /// returns two forms, and the verification builds decide between them.
    pub(super) fn forms(
        &self,
        clause: &[TokenTree],
        context: &Context,
        macros: &Macros,
    ) -> Vec<Form> {
        let name = self.name.to_string();
        let form = mapping::form(&name);
        if form != Form::Assert || DEBUG_ASSERTS.contains(&&*name) || ASSERTS.contains(&&*name) {
            return vec![form];
        }
        let is_whole = Call::of_statement(clause::without_attributes(clause)).is_some()
            && context.takes_statements;
        let is_statement = is_whole && clause.last().is_some_and(|last| is_punct(last, ';'));
        // A macro that returns a value evaluates its condition in every build, including any calls.
        let has_call = any_deep(&tokens::trees(self.arguments.stream()), &|tree| {
            tokens::group(tree, Delimiter::Parenthesis).is_some()
        });
        match (is_statement, macros.returns_value(&name)) {
            (true, true) if has_call => vec![Form::Verify],
            (true, _) => vec![form],
            (false, false) if is_whole || clause::is_arm(clause) => vec![form, Form::Verify],
            (false, _) => vec![Form::Verify, form],
        }
    }

    /// Returns the candidates for rewriting the call as `form` with `tag`, best first. If `tag` is
    /// `None`, the call keeps its name.
    pub(super) fn candidates(
        &self,
        form: Form,
        tag: Option<&str>,
        file: &TextFile,
        context: &Context,
        call_style: &CallStyle<'_>,
    ) -> Candidates {
        let open = self.arguments.span_open().byte_range().end;
        let is_renamed = tag.is_some();
        let tag = tag.unwrap_or("_");
        let tags = match file.break_at(open) {
            _ if self.arguments.stream().is_empty() => tag.to_owned(),
            Some(space) => format!("{space}{tag},"),
            None => format!("{tag}, "),
        };
        let path = extent(&self.trees[..=self.qualifier.len()]);
        let candidate = |form: Form, more: &[Edit]| {
            let mut edits = Vec::new();
            if is_renamed {
                edits.push((path.clone(), call_style.path_of(form)));
                edits.push((open..open, tags.clone()));
            }
            edits.extend_from_slice(more);
            edits
        };
        let trees = tokens::trees(self.arguments.stream());
        match form {
            Form::Assert | Form::Verify => {}
            Form::Fail => return Ok(vec![candidate(form, call_style.format(&trees).as_slice())]),
            _ => return Ok(vec![candidate(form, &[])]),
        }

        let (condition, message) = split_first_argument(&trees);
        if form == Form::Assert && call_style.is_const(context) {
            let is_format = call_style.edition >= Edition::E2021 && is_plain_message(message);
            if is_format || !matches!(message, [] | [TokenTree::Literal(_)]) {
                return Err(Cause::new(
                    "the check is in const code, where `tag_const_assert!` does not format its message; use a string literal without braces",
                ));
            }
            return Ok(vec![candidate(Form::ConstAssert, &[])]);
        }

        let mut edits = Vec::from_iter(call_style.format(message));
        let mut candidates = Vec::new();
        // A repetition such as `$($arguments)*` may include the message as well as the condition.
        let is_repetition =
            matches!(condition, [dollar, TokenTree::Group(_), ..] if is_punct(dollar, '$'));
        // Parentheses stop the macro from splitting a comparison into its operands. A metavariable
        // such as `$condition` may be a comparison too.
        let is_split = !is_repetition
            && (any_deep(condition, &|tree| is_punct(tree, '$'))
                || operators::scan(condition)
                    .into_iter()
                    .flatten()
                    .any(|operator| operator.kind == operators::Kind::Comparison));
        if !is_split || !call_style.survey.reads_packed_field(condition) {
            candidates.push(candidate(form, &edits));
        }
        if is_split {
            let Range { start, end } = extent(condition);
            edits.extend([(start..start, "(".to_owned()), (end..end, ")".to_owned())]);
            candidates.push(candidate(form, &edits));
        }
        Ok(candidates)
    }
}

/// Returns the first argument and the remaining arguments, without the commas around the latter.
fn split_first_argument(trees: &[TokenTree]) -> (&[TokenTree], &[TokenTree]) {
    let len =
        tokens::first_argument(trees, |prefix| syn::parse2::<syn::Expr>(prefix).is_ok()).len();
    match trees.get(len + 1..).unwrap_or_default() {
        [rest @ .., comma] if is_punct(comma, ',') => (&trees[..len], rest),
        rest => (&trees[..len], rest),
    }
}

/// Whether `message` is a single argument that needs a `"{}"` before it. Before edition 2021, such
/// a message is not a format string, and need not be a literal.
fn is_plain_message(message: &[TokenTree]) -> bool {
    match message {
        [TokenTree::Literal(literal)] => literal.to_string().contains(['{', '}']),
        [] | [TokenTree::Literal(_), ..] => false,
        [dollar, TokenTree::Group(_), ..] if is_punct(dollar, '$') => false,
        _ => split_first_argument(message).1.is_empty(),
    }
}
