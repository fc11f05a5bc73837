//! Recognises the `#[cfg]` attributes and `cfg!` calls that mention `debug_assertions`, and removes
//! the mentions that cannot affect a check.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use tagassert_core::syntax::tokens::{self, is_any_word, is_punct, is_word};

#[derive(Clone, Copy)]
pub(crate) struct DebugCfg {
    /// The span of the word `debug_assertions`.
    pub(crate) span: Span,
    /// Whether this is a `#[cfg]` attribute, whose code does not exist when the predicate is false.
    pub(crate) is_attribute: bool,
    /// Whether the code is for builds without debug assertions.
    pub(crate) is_negated: bool,
}

impl DebugCfg {
    /// Finds the first such `cfg` at the top level of `trees`.
    pub(crate) fn find(trees: &[TokenTree]) -> Option<Self> {
        trees.iter().enumerate().find_map(|(at, tree)| {
            let TokenTree::Group(group) = tree else {
                return None;
            };
            let before = &trees[..at];
            let inner = tokens::trees(group.stream());
            let is_attribute = group.delimiter() == Delimiter::Bracket
                && inner.first().is_some_and(|first| is_word(first, "cfg"));
            if !is_attribute && tokens::macro_name(before)? != "cfg" {
                return None;
            }
            let (span, is_negated) = polarity(&inner)?;
            let follows_not =
                !is_attribute && matches!(before, [.., not, _, _] if is_punct(not, '!'));
            Some(Self {
                span,
                is_attribute,
                is_negated: is_negated != follows_not,
            })
        })
    }
}

/// Returns the span of `debug_assertions` in `predicate`, and whether it is negated.
fn polarity(predicate: &[TokenTree]) -> Option<(Span, bool)> {
    predicate
        .iter()
        .enumerate()
        .find_map(|(at, tree)| match tree {
            TokenTree::Group(group) => {
                let (span, is_negated) = polarity(&tokens::trees(group.stream()))?;
                let is_not = predicate[..at]
                    .last()
                    .is_some_and(|last| is_word(last, "not"));
                Some((span, is_negated != is_not))
            }
            _ => is_word(tree, "debug_assertions").then(|| (tree.span(), false)),
        })
}

/// The arguments of an `any(...)` that is true in every build where a `_` check can be enabled, in
/// a library that has tagassert behind a feature.
const WITH_THE_FEATURE: &str = "debug_assertions,feature=\"assertions\"";

/// The attributes and tool namespaces that cannot affect the result of a check.
pub(crate) const INERT: [&str; 14] = [
    "allow",
    "clippy",
    "cold",
    "deny",
    "deprecated",
    "diagnostic",
    "doc",
    "expect",
    "forbid",
    "inline",
    "must_use",
    "rustfmt",
    "track_caller",
    "warn",
];

/// Returns a copy of `trees` in which two kinds of list are empty: each `cfg_attr(...)` that adds
/// only [`INERT`] attributes, and each `any(...)` whose arguments are [`WITH_THE_FEATURE`].
pub(crate) fn without_inert_mentions(trees: &[TokenTree]) -> Vec<TokenTree> {
    let clean = |(at, tree): (usize, &TokenTree)| {
        let TokenTree::Group(group) = tree else {
            return tree.clone();
        };
        let inner = tokens::trees(group.stream());
        let stream =
            if is_inert_list(&trees[..at], &inner) || is_with_the_feature(&trees[..at], &inner) {
                TokenStream::new()
            } else {
                without_inert_mentions(&inner).into_iter().collect()
            };
        let mut cleaned = Group::new(group.delimiter(), stream);
        cleaned.set_span(group.span());
        cleaned.into()
    };
    trees.iter().enumerate().map(clean).collect()
}

/// Whether `list`, which follows `before`, holds the arguments of a `cfg_attr` that adds only
/// [`INERT`] attributes.
fn is_inert_list(before: &[TokenTree], list: &[TokenTree]) -> bool {
    let is_inert = |attribute: &[TokenTree]| match attribute {
        [] => true,
        [name, ..] if is_any_word(name, &INERT) => true,
        [name @ .., TokenTree::Group(list)] => is_inert_list(name, &tokens::trees(list.stream())),
        _ => false,
    };
    before.last().is_some_and(|last| is_word(last, "cfg_attr"))
        && list.split(|tree| is_punct(tree, ',')).skip(1).all(is_inert)
}

fn is_with_the_feature(before: &[TokenTree], list: &[TokenTree]) -> bool {
    before.last().is_some_and(|last| is_word(last, "any")) && tokens::text(list) == WITH_THE_FEATURE
}
