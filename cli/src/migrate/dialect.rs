//! The ways to write a call of an assertion macro with our macros.

use std::ops::Range;

use cargo_metadata::Edition;
use proc_macro2::{Delimiter, TokenTree};
use tagassert_core::form::Form;
use tagassert_core::syntax::operators;
use tagassert_core::syntax::tokens::{self, any_deep, is_punct};

use super::draft::Ways;
use super::mapped::Macros;
use super::survey::Survey;
use crate::code::call::Call;
use crate::code::cause::Cause;
use crate::code::clause;
use crate::code::walk::Context;
use crate::editable::{Edit, TextFile, extent};
use crate::mapping::{self, ASSERTS, DEBUG_ASSERTS};

/// What decides how a site is written in one package.
pub(super) struct Dialect<'a> {
    pub(super) survey: &'a Survey,
    /// The macros of all the selected packages.
    pub(super) macros: &'a Macros,
    /// The name under which the package depends on tagassert.
    pub(super) facade: &'a str,
    pub(super) edition: Edition,
    /// Whether the package has tagassert behind a feature.
    pub(super) is_optional: bool,
}

impl Dialect<'_> {
    /// Whether code in `context` may be evaluated at compile time.
    pub(super) fn is_const(&self, context: &Context) -> bool {
        context.is_const
            || (context.template.as_ref()).is_some_and(|it| self.survey.is_called_in_const(it))
    }

    /// The edit that `message` needs to be a format and its arguments.
    fn format(&self, message: &[TokenTree]) -> Option<Edit> {
        let start = extent(message).start;
        (self.edition < Edition::E2021 && is_plain_message(message))
            .then(|| (start..start, "\"{}\", ".to_owned()))
    }

    /// The path of one of our macros.
    pub(super) fn path_of(&self, form: Form) -> String {
        format!("{}{}::{}", self.root(), self.facade, form.name())
    }

    /// What comes before a crate's name.
    pub(super) fn root(&self) -> &'static str {
        let has_root = self.survey.needs_root && self.edition > Edition::E2015;
        if has_root { "::" } else { "" }
    }
}

impl Call<'_> {
    /// The forms that the call can become in the statement or expression `clause`, best first. The compiler
    /// judges where the tokens cannot tell whether a value is wanted, as at the end of a block.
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
        let is_statement = is_whole && clause.last().is_some_and(|it| is_punct(it, ';'));
        // A macro that gives a value makes the calls in its condition in every build.
        let has_call = any_deep(&tokens::trees(self.arguments.stream()), &|it| {
            tokens::group(it, Delimiter::Parenthesis).is_some()
        });
        match (is_statement, macros.yields(&name)) {
            (true, true) if has_call => vec![Form::Verify],
            (true, _) => vec![form],
            (false, false) if is_whole || clause::is_arm(clause) => vec![form, Form::Verify],
            (false, _) => vec![Form::Verify, form],
        }
    }

    /// The ways to make the call a `form` with `tag`, best first. Without a tag, it keeps its name.
    pub(super) fn ways(
        &self,
        form: Form,
        tag: Option<&str>,
        file: &TextFile,
        context: &Context,
        dialect: &Dialect<'_>,
    ) -> Ways {
        let open = self.arguments.span_open().byte_range().end;
        let is_renamed = tag.is_some();
        let tag = tag.unwrap_or("_");
        let tags = match file.break_at(open) {
            _ if self.arguments.stream().is_empty() => tag.to_owned(),
            Some(space) => format!("{space}{tag},"),
            None => format!("{tag}, "),
        };
        let path = extent(&self.trees[..=self.qualifier.len()]);
        let way = |form: Form, more: &[Edit]| {
            let renamed = [
                (path.clone(), dialect.path_of(form)),
                (open..open, tags.clone()),
            ];
            [if is_renamed { &renamed[..] } else { &[] }, more].concat()
        };
        let trees = tokens::trees(self.arguments.stream());
        match form {
            Form::Assert | Form::Verify => {}
            Form::Fail => return Ok(vec![way(form, dialect.format(&trees).as_slice())]),
            _ => return Ok(vec![way(form, &[])]),
        }

        let (condition, message) = split_first_argument(&trees);
        if form == Form::Assert && dialect.is_const(context) {
            let is_format = dialect.edition >= Edition::E2021 && is_plain_message(message);
            if is_format || !matches!(message, [] | [TokenTree::Literal(_)]) {
                return Err(Cause::new(
                    "in const code, `tag_const_assert!` takes only a literal message, and does not format it",
                ));
            }
            return Ok(vec![way(Form::ConstAssert, &[])]);
        }

        let mut edits = Vec::from_iter(dialect.format(message));
        let mut ways = Vec::new();
        // In `$($arguments)*`, the tokens may be the message as well.
        let is_template =
            matches!(condition, [dollar, TokenTree::Group(_), ..] if is_punct(dollar, '$'));
        // Parentheses matter only around a comparison, which a macro's `$condition` may be.
        let is_split = !is_template
            && (any_deep(condition, &|it| is_punct(it, '$'))
                || (operators::scan(condition).into_iter().flatten())
                    .any(|it| it.kind == operators::Kind::Comparison));
        if !is_split || !dialect.survey.reads_packed_field(condition) {
            ways.push(way(form, &edits));
        }
        if is_split {
            let Range { start, end } = extent(condition);
            edits.extend([(start..start, "(".to_owned()), (end..end, ")".to_owned())]);
            ways.push(way(form, &edits));
        }
        Ok(ways)
    }
}

/// The first argument, and the others without the commas around them.
fn split_first_argument(trees: &[TokenTree]) -> (&[TokenTree], &[TokenTree]) {
    let len = tokens::first_argument(trees, |it| syn::parse2::<syn::Expr>(it).is_ok()).len();
    match trees.get(len + 1..).unwrap_or_default() {
        [rest @ .., comma] if is_punct(comma, ',') => (&trees[..len], rest),
        rest => (&trees[..len], rest),
    }
}

/// Whether `message` is a lone one that needs a `"{}"`. Before edition 2021, a lone message is not a
/// format string, and need not be a literal.
fn is_plain_message(message: &[TokenTree]) -> bool {
    match message {
        [TokenTree::Literal(literal)] => literal.to_string().contains(['{', '}']),
        [] | [TokenTree::Literal(_), ..] => false,
        [dollar, TokenTree::Group(_), ..] if is_punct(dollar, '$') => false,
        _ => split_first_argument(message).1.is_empty(),
    }
}
