//! The edits for one site, or the reason to leave it.

use std::ops::Range;
use std::path::Path;

use cargo_metadata::Edition;
use proc_macro2::{Group, Ident, LineColumn, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use tagassert_core::name;
use tagassert_core::tokens::{self, any_deep, is_any_word, is_punct};

use super::clause;
use super::source::Source;
use super::survey::Survey;
use super::walk::{self, Context};
use super::{DEBUG_ASSERTS, Plan};
use crate::editable::Edit;
use crate::{files, shell};

/// A site that stays as it is.
pub(super) struct Left {
    pub(super) place: String,
    pub(super) reason: String,
}

pub(super) struct Rewriter<'a> {
    pub(super) survey: &'a Survey,
    /// The package's directory.
    pub(super) dir: &'a Path,
    /// The name under which the package depends on tagassert.
    pub(super) facade: &'a str,
    pub(super) edition: Edition,
}

/// A call of one of the macros that we replace.
struct Site<'a> {
    source: &'a Source,
    context: &'a Context,
    /// The tokens before the name, as in `::core::`.
    qualifier: &'a [TokenTree],
    name: &'a Ident,
    arguments: &'a Group,
}

impl Rewriter<'_> {
    pub(super) fn plan(&self, source: &Source, plan: &mut Plan) {
        let mut edits = Vec::new();
        let context = Context {
            is_debug_only: self.survey.is_debug_module(source),
            ..Context::default()
        };
        walk::clauses(&source.trees, &context, &mut |clause| {
            for end in 1..=clause.trees.len() {
                let Some(site) = Site::ending(&clause.trees[..end], source, clause.context) else {
                    continue;
                };
                match self.obstacle(&site).map_or_else(|| self.edits(&site), Err) {
                    Ok(more) => {
                        edits.extend(more);
                        plan.rewritten += 1;
                    }
                    Err(reason) => plan.left.push(Left {
                        place: site.place(),
                        reason,
                    }),
                }
            }
        });
        if !edits.is_empty() {
            plan.changes.push(source.file.edited(edits));
        }
    }

    /// Why the site's place rules out a rewrite.
    fn obstacle(&self, site: &Site<'_>) -> Option<String> {
        let Site {
            source,
            context,
            qualifier,
            name,
            arguments,
        } = site;
        let owners = clause::words(qualifier);
        let is_debug_state = |word: &String| {
            self.survey.is_debug_name(word) || context.debug_variables.contains(word)
        };
        Some(
            if source
                .modules
                .iter()
                .any(|it| name::is_within(it, files::BUILD_SCRIPT))
            {
                "the build script uses this file, and has no tags".to_owned()
            } else if !source.file.path.starts_with(self.dir) {
                "the file is outside the package".to_owned()
            } else if context.is_exported {
                "an exported macro expands in other crates; have it call an `#[assertion]` function"
                    .to_owned()
            } else if context.is_quoted {
                "it is quoted, not compiled here".to_owned()
            } else if owners.iter().any(|owner| owner != "core" && owner != "std") {
                "it is not the standard library's macro".to_owned()
            } else if let Some(file) = self
                .survey
                .shadow(&name.to_string(), source)
                .filter(|_| owners.is_empty())
            {
                format!("{file} defines or imports its own `{name}!`; remove that to migrate this")
            } else if context.is_debug_only {
                "it is under `debug_assertions`; gate that code with a tag".to_owned()
            } else {
                let words = clause::words(&tokens::trees(arguments.stream()));
                let word = words.iter().find(|word| is_debug_state(word))?;
                format!("`{word}` depends on `debug_assertions`; gate both with a tag")
            },
        )
    }

    fn edits(&self, site: &Site<'_>) -> Result<Vec<Edit>, String> {
        let Site {
            source,
            context,
            qualifier,
            name,
            arguments,
        } = site;
        let mut replacement = name.to_string().replace("debug", "tag");
        let open = arguments.span_open().byte_range().end;
        let tags = source
            .file
            .break_at(open)
            .map_or_else(|| "_, ".to_owned(), |it| format!("{it}_,"));
        let mut edits = vec![(open..open, tags)];

        let trees = tokens::trees(arguments.stream());
        let (condition, message) = split_first_argument(&trees);
        let is_const = context.is_const
            || context
                .template
                .as_ref()
                .is_some_and(|it| self.survey.is_called_in_const(it));
        // The comparing forms are never `const`: in const code, they stand in a closure.
        if *name == "debug_assert" && is_const {
            if !matches!(message, [] | [TokenTree::Literal(_)]) {
                return Err("`tag_const_assert!` takes only a literal message".to_owned());
            }
            "tag_const_assert".clone_into(&mut replacement);
        } else if *name == "debug_assert" {
            if self.reads_packed_field(condition) {
                let Range { start, end } = extent(condition);
                edits.extend([(start..start, "(".to_owned()), (end..end, ")".to_owned())]);
            }
            if self.edition < Edition::E2021 && is_plain_message(message) {
                let start = extent(message).start;
                edits.push((start..start, "\"{}\", ".to_owned()));
            }
        }

        let root = if self.survey.lacks_prelude && self.edition > Edition::E2015 {
            "::"
        } else {
            ""
        };
        let path = extent(&[qualifier, &[TokenTree::Ident((*name).clone())][..]].concat());
        edits.push((path, format!("{root}{}::{replacement}", self.facade)));
        Ok(edits)
    }

    /// Splitting a comparison borrows its operands, which a packed field does not allow.
    fn reads_packed_field(&self, condition: &[TokenTree]) -> bool {
        any_deep(condition, &|tree| is_punct(tree, '.'))
            && any_deep(condition, &|tree| {
                // `a.0.1` has the one literal `0.1`.
                !matches!(tree, TokenTree::Group(_))
                    && tree
                        .to_string()
                        .split('.')
                        .any(|it| self.survey.packed_fields.contains(it))
            })
    }
}

impl<'a> Site<'a> {
    /// The site whose arguments are the last of `trees`.
    fn ending(trees: &'a [TokenTree], source: &'a Source, context: &'a Context) -> Option<Self> {
        let [
            before @ ..,
            tree @ TokenTree::Ident(name),
            bang,
            TokenTree::Group(arguments),
        ] = trees
        else {
            return None;
        };
        if !is_punct(bang, '!')
            || !is_any_word(tree, &DEBUG_ASSERTS)
            || before.last().is_some_and(|it| is_punct(it, '$'))
        {
            return None;
        }
        let mut rest = before;
        while let [start @ .., first, second] = rest
            && is_punct(first, ':')
            && is_punct(second, ':')
        {
            rest = match start {
                [start @ .., TokenTree::Ident(_)] => start,
                _ => start,
            };
        }
        Some(Self {
            source,
            context,
            qualifier: &before[rest.len()..],
            name,
            arguments,
        })
    }

    fn place(&self) -> String {
        let LineColumn { line, column } = self.name.span().start();
        format!(
            "{}:{line}:{}",
            shell::relative(&self.source.file.path),
            column + 1
        )
    }
}

/// The first argument, and the others without the commas around them.
fn split_first_argument(trees: &[TokenTree]) -> (&[TokenTree], &[TokenTree]) {
    let count_rest = |input: ParseStream<'_>| {
        input.parse::<syn::Expr>()?;
        Ok(input.parse::<TokenStream>()?.into_iter().count())
    };
    // A macro's template is no expression, and has to be split at its first comma.
    let len = match count_rest.parse2(trees.iter().cloned().collect()) {
        Ok(rest) if !any_deep(trees, &|tree| is_punct(tree, '$')) => trees.len() - rest,
        _ => tagassert_core::form::tags(trees).len(),
    };
    match trees.get(len + 1..).unwrap_or_default() {
        [rest @ .., comma] if is_punct(comma, ',') => (&trees[..len], rest),
        rest => (&trees[..len], rest),
    }
}

/// Whether this is a lone message that needs a `"{}"`. Before edition 2021 it is not a format
/// string, and need not be a literal.
fn is_plain_message(message: &[TokenTree]) -> bool {
    match message {
        [] => false,
        [TokenTree::Literal(literal)] => literal.to_string().contains(['{', '}']),
        [dollar, TokenTree::Group(_), ..] if is_punct(dollar, '$') => false,
        _ => {
            split_first_argument(message).1.is_empty()
                && !matches!(message[0], TokenTree::Literal(_))
        }
    }
}

/// The bytes from the first of `trees` to the last.
fn extent(trees: &[TokenTree]) -> Range<usize> {
    let bytes =
        |tree: Option<&TokenTree>| tree.map(|it| it.span().byte_range()).unwrap_or_default();
    bytes(trees.first()).start..bytes(trees.last()).end
}
