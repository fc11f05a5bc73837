//! Parses tag expressions, which are the first argument of every macro.
//!
//! ```text
//! tags = { "[" [ "@" ] tags "]" } any
//! any  = all { "||" all }
//! all  = term { "&&" term }
//! term = "!" term | "(" any ")" | NAME | "1" | "true" | "0" | "false" | "_"
//! ```
//!
//! Users do not write the brackets. Each enclosing scope adds its tags that way, innermost first,
//! and `_` stands for the first.

mod display;

use super::tokens::{self, is_punct, unraw};
use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenTree};

/// The deepest nesting of parentheses, `!` and scopes.
const MAX_DEPTH: usize = 64;

/// The maximum number of terms in one expression. Each scope that uses `_` twice doubles their
/// number.
const MAX_TERMS: usize = 10_000;

const SYNTAX: &str = "the first argument selects tags, such as `heap`, `heap && !slow` or `_`";

/// A parsed tag expression.
#[derive(Clone, Debug)]
pub enum TagExpr {
    /// `1`, `true`, `0` or `false`
    Const(bool),
    /// A tag's name, and the span of its first token.
    Tag(String, Span),
    /// `_` outside any scope.
    Module(Span),
    /// `!a`
    Not(Box<TagExpr>),
    /// `a && b`
    All(Vec<TagExpr>),
    /// `a || b`
    Any(Vec<TagExpr>),
}

/// An error in a macro's input.
#[derive(Debug)]
pub struct Error {
    /// The token that the error points at.
    pub span: Span,
    /// The cause and the fix.
    pub message: String,
}

impl Error {
    /// Creates an error at `span`.
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { span, message }
    }
}

impl TagExpr {
    /// Parses all of `trees`.
    ///
    /// # Errors
    ///
    /// Fails if the tokens are not a tag expression, or if it exceeds a limit.
    pub fn parse(trees: &[TokenTree]) -> Result<Self, Error> {
        Parser { depth: 0, terms: 0 }.tags(trees, Span::call_site())
    }

    /// Returns each tag and module in the expression, and whether it is under an odd number of `!`.
    pub fn leaves(&self) -> Vec<(&Self, bool)> {
        match self {
            Self::Const(_) => Vec::new(),
            Self::Tag(..) | Self::Module(_) => vec![(self, false)],
            Self::Not(inner) => inner
                .leaves()
                .into_iter()
                .map(|(leaf, is_negated)| (leaf, !is_negated))
                .collect(),
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::leaves).collect(),
        }
    }
}

/// Whether `tags` use `_` to refer to a scope that is marked with `@`, which means a block that may
/// be sampled.
pub fn is_in_sample(tags: &[TokenTree]) -> bool {
    let (Some(scope), own) = split_scopes(tags) else {
        return false;
    };
    let scope = tokens::trees(scope.stream());
    tokens::mentions(own, "_") && (without_mark(&scope).len() < scope.len() || is_in_sample(&scope))
}

fn without_mark(scope: &[TokenTree]) -> &[TokenTree] {
    match scope {
        [mark, rest @ ..] if is_punct(mark, '@') => rest,
        _ => scope,
    }
}

/// Returns the innermost scope of `tags`, and the expression after all the scopes.
pub fn split_scopes(tags: &[TokenTree]) -> (Option<&Group>, &[TokenTree]) {
    let is_scope = |tree: &TokenTree| tokens::group(tree, Delimiter::Bracket).is_some();
    let scopes = tokens::until(tags, |tree| !is_scope(tree));
    match scopes {
        [TokenTree::Group(first), ..] => (Some(first), &tags[scopes.len()..]),
        _ => (None, tags),
    }
}

struct Parser {
    depth: usize,
    terms: usize,
}

struct Cursor<'a> {
    rest: &'a [TokenTree],
    /// The span for the error if the tokens run out.
    end: Span,
    /// What `_` stands for.
    scope: Option<&'a Group>,
}

impl Parser {
    fn tags(&mut self, trees: &[TokenTree], around: Span) -> Result<TagExpr, Error> {
        let (scope, trees) = split_scopes(trees);
        self.any(trees, around, scope)
    }

    fn any(
        &mut self,
        trees: &[TokenTree],
        around: Span,
        scope: Option<&Group>,
    ) -> Result<TagExpr, Error> {
        let end = trees.last().map_or(around, TokenTree::span);
        let mut cursor = Cursor {
            rest: trees,
            end,
            scope,
        };
        let mut alternatives = vec![self.all(&mut cursor)?];
        while cursor.eat_double('|') {
            alternatives.push(self.all(&mut cursor)?);
        }
        match cursor.rest.first() {
            None => Ok(join(alternatives, TagExpr::Any)),
            Some(tree) => Err(unexpected(tree)),
        }
    }

    fn all(&mut self, cursor: &mut Cursor<'_>) -> Result<TagExpr, Error> {
        let mut parts = vec![self.term(cursor)?];
        while cursor.eat_double('&') {
            parts.push(self.term(cursor)?);
        }
        Ok(join(parts, TagExpr::All))
    }

    fn term(&mut self, cursor: &mut Cursor<'_>) -> Result<TagExpr, Error> {
        let tree = cursor.next()?;
        self.terms += 1;
        if self.depth > MAX_DEPTH || self.terms > MAX_TERMS {
            let message = format!(
                "this tag expression is beyond the limits of {MAX_DEPTH} levels and {MAX_TERMS} terms; \
                 flatten it, or group its tags with `implies`"
            );
            return Err(Error::new(tree.span(), message));
        }
        self.depth += 1;
        let term = match tree {
            _ if is_punct(tree, '!') => TagExpr::Not(Box::new(self.term(cursor)?)),
            TokenTree::Group(group)
                if matches!(group.delimiter(), Delimiter::Parenthesis | Delimiter::None) =>
            {
                self.any(&tokens::trees(group.stream()), group.span(), cursor.scope)?
            }
            TokenTree::Ident(ident) => self.word(ident, cursor)?,
            TokenTree::Literal(literal) => match literal.to_string().as_str() {
                "1" => TagExpr::Const(true),
                "0" => TagExpr::Const(false),
                _ => return Err(unexpected(tree)),
            },
            _ => return Err(unexpected(tree)),
        };
        self.depth -= 1;
        Ok(term)
    }

    fn word(&mut self, first: &Ident, cursor: &mut Cursor<'_>) -> Result<TagExpr, Error> {
        let mut name = unraw(first);
        match (name.as_str(), cursor.scope) {
            ("true", _) => return Ok(TagExpr::Const(true)),
            ("false", _) => return Ok(TagExpr::Const(false)),
            ("_", None) => return Ok(TagExpr::Module(first.span())),
            ("_", Some(scope)) => {
                return self.tags(without_mark(&tokens::trees(scope.stream())), scope.span());
            }
            _ => {}
        }
        while cursor.eat_double(':') {
            match cursor.next()? {
                TokenTree::Ident(segment) => name = format!("{name}::{}", unraw(segment)),
                other => return Err(unexpected(other)),
            }
        }
        Ok(TagExpr::Tag(name, first.span()))
    }
}

impl<'a> Cursor<'a> {
    fn next(&mut self) -> Result<&'a TokenTree, Error> {
        self.rest
            .split_off_first()
            .ok_or_else(|| Error::new(self.end, format!("a tag is missing here: {SYNTAX}")))
    }

    /// Consumes `&&`, `||` or `::`.
    fn eat_double(&mut self, c: char) -> bool {
        match self.rest {
            [TokenTree::Punct(first), second, rest @ ..]
                if first.as_char() == c
                    && first.spacing() == Spacing::Joint
                    && is_punct(second, c) =>
            {
                self.rest = rest;
                true
            }
            _ => false,
        }
    }
}

fn join(mut parts: Vec<TagExpr>, operator: fn(Vec<TagExpr>) -> TagExpr) -> TagExpr {
    if parts.len() == 1 {
        parts.remove(0)
    } else {
        operator(parts)
    }
}

fn unexpected(tree: &TokenTree) -> Error {
    let fix = match tree {
        _ if tokens::string(tree).is_some() => "write the tag without quotes",
        _ if is_punct(tree, '-') => "names have `_` for `-`, and `!` negates",
        _ if tokens::is_any_punct(tree, "&|,") => "join tags with `&&` or `||`",
        _ => SYNTAX,
    };
    let message = format!("unexpected `{tree}` in a tag expression: {fix}");
    Error::new(tree.span(), message)
}
