//! Lists the names that some code uses, and classifies each as far as the tokens allow.
//! [`super::definitions`] then resolves them.

use proc_macro2::{Delimiter, Ident, TokenTree};
use tagassert_core::syntax::tokens::{self, is_punct, is_word};

use crate::source::place::Place;
use crate::source::walk::Context;

/// The common names of the standard library's methods.
const STANDARD_METHODS: &str = "\
    add all and any append as_bytes as_mut as_ptr as_ref as_slice as_str borrow borrow_mut bytes \
    capacity chars clear clone cmp collect contains contains_key count default deref drain ends_with \
    entry eq expect extend fill filter find first flush fmt from get get_mut hash index insert into \
    into_inner into_iter is_empty is_err is_none is_null is_ok is_some is_zero iter iter_mut join keys \
    last len load lock map max min new next offset peek pop position push range read remove replace \
    resize set split starts_with store sum swap take to_owned to_string to_vec truncate try_into \
    unwrap values write";

#[derive(Clone)]
pub(crate) struct Mention {
    pub(crate) name: String,
    pub(crate) kind: Kind,
    pub(crate) place: Place,
    pub(crate) receiver: Receiver,
}

impl Mention {
    pub(crate) fn new(name: &Ident, kind: Kind, place: Place) -> Self {
        Self {
            name: name.to_string(),
            kind,
            place,
            receiver: Receiver::Other,
        }
    }

    /// Whether the standard library has a method of this name.
    pub(crate) fn is_standard(&self) -> bool {
        STANDARD_METHODS.split(' ').any(|name| name == self.name)
    }

    pub(crate) fn is_like(&self, other: &Self) -> bool {
        self.name == other.name && self.kind == other.kind
    }
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Kind {
    Field,
    /// A method, with its type if the call is on `self`.
    Method(Option<String>),
    /// A function, a constant or a type, with its owner if the path ends in `Type::name`.
    Item(Option<String>),
    Macro,
    Variable,
}

/// What a method is called on.
#[derive(Clone)]
pub(crate) enum Receiver {
    Field(String),
    Variable(String),
    Other,
}

/// Returns the mentions in `trees`, without looking inside groups.
pub(crate) fn shallow(trees: &[TokenTree], context: &Context) -> Vec<Mention> {
    let mention = |at: usize| {
        let TokenTree::Ident(name) = &trees[at] else {
            return None;
        };
        let after = &trees[at + 1..];
        let is_call = after.first().is_some_and(|next| {
            tokens::group(next, Delimiter::Parenthesis).is_some() || is_punct(next, ':')
        });
        let kind = match (&trees[..at], after) {
            ([.., keyword], _) if is_word(keyword, "fn") => return None,
            ([.., receiver, dot], _) if is_punct(dot, '.') && !is_punct(receiver, '.') => {
                if is_call {
                    Kind::Method(context.owner.clone().filter(|_| is_word(receiver, "self")))
                } else {
                    Kind::Field
                }
            }
            (_, [bang, TokenTree::Group(_), ..]) if is_punct(bang, '!') => Kind::Macro,
            ([.., owner, first, second], _) if is_punct(first, ':') && is_punct(second, ':') => {
                match owner.to_string() {
                    owner if owner == "Self" => Kind::Method(context.owner.clone()),
                    owner if owner.starts_with(char::is_uppercase) => Kind::Item(Some(owner)),
                    owner if owner == ">" => Kind::Method(None),
                    _ => Kind::Item(None),
                }
            }
            _ if context.locals.contains(&name.to_string()) && !is_call => Kind::Variable,
            _ => Kind::Item(None),
        };
        Some(Mention {
            receiver: receiver(&trees[..at]),
            ..Mention::new(name, kind, context.place(name.span()))
        })
    };
    (0..trees.len()).filter_map(mention).collect()
}

/// Returns the receiver of the method whose name follows `before`.
fn receiver(before: &[TokenTree]) -> Receiver {
    match before {
        [.., dot] if !is_punct(dot, '.') => Receiver::Other,
        [.., base, dot, TokenTree::Ident(name), _]
            if is_punct(dot, '.') && !is_punct(base, '.') =>
        {
            Receiver::Field(name.to_string())
        }
        [.., TokenTree::Ident(name), _] => Receiver::Variable(name.to_string()),
        _ => Receiver::Other,
    }
}

/// Returns the mentions in `trees`, at any depth.
pub(crate) fn deep(trees: &[TokenTree], context: &Context) -> Vec<Mention> {
    let mut mentions = shallow(trees, context);
    for tree in trees {
        if let TokenTree::Group(group) = tree {
            mentions.append(&mut deep(&tokens::trees(group.stream()), context));
        }
    }
    mentions
}
