//! Infers what a clause does with a variable from the tokens around its name. [`super::deferred`]
//! needs that to place a check, before any type is known.

use proc_macro2::{Delimiter, Ident, TokenTree};
use tagassert_core::syntax::tokens::{self, is_any_punct, is_any_word, is_punct, is_word};

/// Standard methods and macros that accept ordinary values, but no boxed future.
const FOR_VALUES: &str = "contains contains_key ends_with eq ge gt is_empty is_err is_err_and is_none \
    is_none_or is_ok is_ok_and is_some is_some_and iter le len lt matches ne starts_with";

/// One use of a variable, with the other tokens of its argument or statement.
pub(super) struct Mention {
    before: Vec<TokenTree>,
    after: Vec<TokenTree>,
    /// The tokens before the group that the variable is in.
    caller: Vec<TokenTree>,
}

impl Mention {
    pub(super) fn all(code: &[TokenTree], name: &Ident) -> Vec<Self> {
        Self::within(&[], code, name)
    }

    fn within(caller: &[TokenTree], trees: &[TokenTree], name: &Ident) -> Vec<Self> {
        let mut mentions = Vec::new();
        for part in trees.split(|tree| is_any_punct(tree, ",;")) {
            for (at, tree) in part.iter().enumerate() {
                let before = &part[..at];
                let is_member = before.last().is_some_and(|dot| is_punct(dot, '.'));
                match tree {
                    TokenTree::Group(group) => {
                        mentions.extend(Self::within(before, &tokens::trees(group.stream()), name));
                    }
                    TokenTree::Ident(word) if word == name && !is_member => mentions.push(Self {
                        before: before.to_vec(),
                        after: part[at + 1..].to_vec(),
                        caller: caller.to_vec(),
                    }),
                    _ => {}
                }
            }
        }
        mentions
    }

    /// Returns the field that is used, or `None` if it is the whole variable.
    pub(super) fn field(&self) -> Option<String> {
        match &self.after[..] {
            [_, _, next, ..] if is_punct(next, ':') => None,
            [_, _, TokenTree::Group(next), ..] if next.delimiter() == Delimiter::Parenthesis => {
                None
            }
            [dot, field, ..] if is_punct(dot, '.') => Some(field.to_string()),
            _ => None,
        }
    }

    /// Whether this only reads a field, so that a shared reference would do.
    pub(super) fn only_reads(&self) -> bool {
        let mut links = self.after.chunks(2);
        let end = links.find(|link| !is_punct(&link[0], '.'));
        self.field().is_some()
            && !end.is_some_and(|end| starts_call(&end[0]))
            && !self.before.last().is_some_and(|word| is_word(word, "mut"))
    }

    /// Whether this would not compile if the variable were a reference to a boxed future.
    pub(super) fn rules_out_future(&self) -> bool {
        let is_for_values =
            |tree: &TokenTree| FOR_VALUES.split(' ').any(|name| is_word(tree, name));
        match &self.after[..] {
            [dot, ..] if is_punct(dot, '.') => {
                let mut methods = self
                    .after
                    .chunks(3)
                    .take_while(|call| is_punct(&call[0], '.'));
                self.field().is_some() || methods.any(|call| call.iter().any(is_for_values))
            }
            [word, ..] if is_any_word(word, &["as", "else"]) => false,
            // The variable is indexed, matched on, or followed by an operator.
            [_, ..] => true,
            [] => {
                let operator = tokens::text(&self.before);
                let operator = operator.trim_end_matches(['&', '*']);
                let is_compared = ["==", "!=", "<=", ">=", "<", ">"]
                    .iter()
                    .any(|end| operator.ends_with(end));
                let is_moved = tokens::text(&self.before) == "*"
                    && matches!(self.caller.last(), Some(TokenTree::Ident(_)));
                is_compared || is_moved || self.caller.iter().rev().take(2).any(is_for_values)
            }
        }
    }
}

fn starts_call(tree: &TokenTree) -> bool {
    matches!(tree, TokenTree::Group(_)) || is_punct(tree, ':')
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mention(code: &str) -> Mention {
        let name = Ident::new("x", proc_macro2::Span::call_site());
        let mut all = Mention::all(&tokens::trees(code.parse().unwrap()), &name);
        assert_eq!(all.len(), 1, "{code}");
        all.remove(0)
    }

    #[test]
    fn a_field_is_not_a_method() {
        for (code, field, only_reads) in [
            ("x.a.b > y.x", Some("a"), true),
            ("f(1, &x.0)", Some("0"), true),
            ("x.a.next()", Some("a"), false),
            ("f(&mut x.a)", Some("a"), false),
            ("x.a[0]", Some("a"), false),
            ("x.a()", None, false),
            ("x.a::<u8>()", None, false),
            ("f(x)", None, false),
        ] {
            assert_eq!(mention(code).field().as_deref(), field, "{code}");
            assert_eq!(mention(code).only_reads(), only_reads, "{code}");
        }
    }

    #[test]
    fn only_some_uses_rule_out_a_future() {
        let values = "*x <= 1; 1 == *x; &1 < x; x.id; x[0]; x.is_ok(); x.as_ref().is_ok_and(f); \
            f(1, *x); y.contains(x); matches!(x, 1); match x {}";
        for code in values.split(';') {
            assert!(mention(code).rules_out_future(), "{code}");
        }
        let futures = "size_of_val(x) > 0; f(&**x, 1); y.f(x); f(x.as_ref().get_ref()); \
            x.type_id() == y.len(); y == x as *const _; addr_of!(*x); (*x).type_id(); let y = x";
        for code in futures.split(';') {
            assert!(!mention(code).rules_out_future(), "{code}");
        }
    }
}
