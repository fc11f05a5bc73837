//! Parses a *clause*, the arguments of one contract attribute: `TAGS, [|head|] condition [,
//! message]`.

use proc_macro2::{Span, TokenStream, TokenTree};
use tagassert_core::form::Form;
use tagassert_core::syntax::expr::TagExpr;
use tagassert_core::syntax::sighting;
use tagassert_core::syntax::tokens::{self, is_punct};

use crate::error::{Error, Result};
use crate::resolved::Resolved;
use crate::site::counting;
use crate::syntax::text::{excerpt, with_grouping};

/// When a clause is checked. The variants are in the order in which they run.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Moment {
    /// An invariant on `self`, before the body.
    Entry,
    Requires,
    Ensures,
    /// An invariant on `self`, after the body.
    Exit,
    /// An invariant on the result.
    Result,
}

impl Moment {
    pub(crate) const ALL: [Self; 5] = [
        Self::Entry,
        Self::Requires,
        Self::Ensures,
        Self::Exit,
        Self::Result,
    ];

    pub(crate) fn form(self) -> Form {
        match self {
            Self::Requires => Form::Requires,
            Self::Ensures => Form::Ensures,
            Self::Entry | Self::Exit | Self::Result => Form::Invariant,
        }
    }

    pub(crate) fn follows_body(self) -> bool {
        !matches!(self, Self::Entry | Self::Requires)
    }
}

#[derive(Clone)]
pub(crate) struct Clause {
    pub(crate) moment: Moment,
    /// The span of the attribute, which is where a failure is reported.
    pub(crate) span: Span,
    /// The attribute's arguments, as written.
    pub(crate) arguments: TokenStream,
    pub(crate) tags: Vec<TokenTree>,
    pub(crate) expr: TagExpr,
    /// The pattern that binds the result, as in `|result|`.
    pub(crate) head: Option<Vec<TokenTree>>,
    pub(crate) condition: Vec<TokenTree>,
    /// The head and the condition, as written.
    pub(crate) text: String,
    pub(crate) message: Vec<TokenTree>,
    /// The serial number of the call site. An invariant has the same one in every method.
    pub(crate) serial: usize,
    /// The type of the `impl`, for an invariant on the result.
    pub(crate) owner: TokenStream,
    /// Statements whose only purpose is to trigger warnings.
    pub(crate) warnings: TokenStream,
}

impl Clause {
    pub(crate) fn parse(moment: Moment, span: Span, arguments: TokenStream) -> Result<Self> {
        let trees = tokens::trees(arguments.clone());
        let tags = sighting::tags(&trees);
        let usage = || {
            let name = moment.form().name();
            let advice = "where TAGS is a tag such as `heap`, or `_`";
            Error::new(
                span,
                format!("write `#[{name}(TAGS, condition)]`, {advice}"),
            )
        };
        let start = tags.len() + 1;
        let (head, rest) = match trees.get(start..).ok_or_else(usage)? {
            [bar, ..] if is_punct(bar, '|') && moment != Moment::Ensures => {
                let message = "only `#[ensures]` has a result to name; remove the `|...|`";
                return Err(Error::new(bar.span(), message));
            }
            [bar, rest @ ..] if is_punct(bar, '|') => {
                let head = tokens::until(rest, |tree| is_punct(tree, '|'));
                let rest = rest.get(head.len() + 1..).ok_or_else(usage)?;
                (Some(head).filter(|head| !head.is_empty()), rest)
            }
            rest => (None, rest),
        };
        let condition = tokens::first_argument(rest, |code| syn::parse2::<syn::Expr>(code).is_ok());
        if condition.is_empty() {
            return Err(usage());
        }
        let end = trees.len() - rest.len() + condition.len();
        let text = excerpt(&arguments.to_string(), &trees[..start], &trees[start..end]);
        Ok(Self {
            moment,
            span,
            tags: tags.to_vec(),
            expr: TagExpr::parse(tags)?,
            head: head.map(<[_]>::to_vec),
            condition: condition.to_vec(),
            text: with_grouping(text, &trees[start..end]),
            message: trees.get(end + 1..).unwrap_or_default().to_vec(),
            arguments,
            owner: TokenStream::new(),
            warnings: TokenStream::new(),
            serial: counting::next_serial(&*Resolved::load()?),
        })
    }

    /// Returns the condition, followed by the message.
    pub(super) fn written(&self) -> Vec<TokenTree> {
        [&self.condition[..], &self.message].concat()
    }

    /// Whether the condition refers to the function's result.
    pub(super) fn names_result(&self) -> bool {
        self.head.is_some() || self.moment == Moment::Result
    }
}
