//! Guesses whether the receiver of a method call may have a given type.
//!
//! A field or a parameter has the type that it is declared with, unless that is a bare `T`. Any
//! other receiver, such as a variable or the result of a call, may have any type that the enclosing
//! function has a route to. A *route* is the function's own `impl`, a mention of the type, or a
//! mention of something whose declaration leads to the type:
//!
//! ```text
//! fn make() -> Pool { ... }
//! fn f(bytes: &[u8]) {
//!     let made = make();
//!     made.len();     // may be `Pool::len`, because `f` mentions `make`
//!     bytes.len();    // is not
//! }
//! ```

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Delimiter, TokenTree};
use tagassert_core::graph;
use tagassert_core::syntax::tokens::{self, is_any_word, is_punct, is_word};

use super::mention::{Mention, Receiver};
use crate::source::place::Place;
use crate::source::walk::{Clause, Context};
use crate::source::{clause, writes};

/// For each name, the words of the types that it is declared with.
type Types = BTreeMap<String, Vec<String>>;

#[derive(Default)]
pub(crate) struct Receivers {
    fields: Types,
    /// The contents of tuple structs, enums, aliases, constants and statics.
    items: Types,
    /// The return types of functions, by the type of their `impl`.
    functions: BTreeMap<Option<String>, Types>,
    /// The scopes, by the places where they start.
    scopes: BTreeMap<Place, Scope>,
}

/// A function, a macro, a constant or a static.
struct Scope {
    end: Place,
    /// The words of its code, and the type of its `impl`.
    words: BTreeSet<String>,
    /// The parameters that no `let` or `for` shadows.
    parameters: Types,
}

impl Receivers {
    /// Records `clause`, which must be a definition. Call this before visiting the code inside it.
    pub(crate) fn add_scope(&mut self, Clause { trees, context, .. }: &Clause<'_>) {
        let code = clause::without_attributes(trees);
        let [first, .., last] = code else {
            return;
        };
        let mut scope = Scope {
            end: context.place(last.span()).at(last.span().end()),
            words: BTreeSet::from_iter(clause::words(code)),
            parameters: Types::new(),
        };
        scope.words.extend(context.owner.clone());
        if let Some(at) = clause::function(code) {
            let signature = &code[at + 1..code.len() - 1];
            let is_list = |tree: &TokenTree| tokens::group(tree, Delimiter::Parenthesis).is_some();
            if let Some(list) = signature.iter().position(is_list) {
                add_list(&mut scope.parameters, &signature[list], context);
                let functions = self.functions.entry(context.owner.clone()).or_default();
                add(
                    functions,
                    &signature[0],
                    clause::words(&signature[list + 1..]),
                );
            }
        }
        self.scopes.insert(context.place(first.span()), scope);
    }

    /// Records the types that `clause` declares, and the parameters that it shadows.
    pub(crate) fn add_types(&mut self, Clause { trees, context, .. }: &Clause<'_>) {
        const ITEMS: [&str; 5] = ["const", "enum", "static", "struct", "type"];
        match clause::without_attributes(trees) {
            _ if clause::function(trees).is_some() => {}
            // Associated types such as `Output` have the same name in unrelated places.
            [keyword, ..] if is_word(keyword, "type") && context.owner.is_some() => {}
            [keyword, .., body] if is_word(keyword, "struct") && !is_punct(body, ';') => {
                add_list(&mut self.fields, body, context);
            }
            [keyword, rest @ ..] if is_any_word(keyword, &ITEMS) => {
                if let Some(name) = rest.iter().find(|tree| !is_word(tree, "mut")) {
                    add(&mut self.items, name, clause::words(rest));
                }
            }
            _ => {}
        }
        let mut earlier = self.scopes.range_mut(..=context.place(trees[0].span()));
        if context.takes_statements
            && let Some((_, scope)) = earlier.next_back()
        {
            for variable in writes::declared(trees) {
                scope.parameters.remove(&variable.to_string());
            }
        }
    }

    /// Returns the names of the types that the receiver of `method` may have, among other words.
    pub(crate) fn possible_types(&self, method: &Mention) -> Vec<&String> {
        let scope = self.scope_at(&method.place);
        let declared = match &method.receiver {
            Receiver::Field(name) => self.fields.get(name),
            Receiver::Variable(name) => scope.and_then(|scope| scope.parameters.get(name)),
            Receiver::Other => None,
        };
        let declared = declared.filter(|words| !words.iter().all(|word| is_type_parameter(word)));
        match (declared, scope) {
            (Some(words), _) => graph::reach(words, |&word| lookup(&self.items, [word])),
            (None, Some(scope)) => self.types_in(scope),
            (None, None) => Vec::new(),
        }
    }

    /// Returns the words of `scope`, and of the types of the fields and functions that it mentions.
    /// A method counts only if its own type is among them, since many types have a `new` or a
    /// `get`.
    fn types_in<'a>(&'a self, scope: &'a Scope) -> Vec<&'a String> {
        let returned = |owner: Option<String>| match self.functions.get(&owner) {
            Some(functions) => lookup(functions, &scope.words),
            None => Vec::new(),
        };
        let mut words = Vec::from_iter(&scope.words);
        words.extend(lookup(&self.fields, &scope.words));
        words.extend(returned(None));
        graph::reach(words, |&word| {
            [lookup(&self.items, [word]), returned(Some(word.clone()))].concat()
        })
    }

    /// Returns the innermost scope that contains `place`.
    fn scope_at(&self, place: &Place) -> Option<&Scope> {
        let earlier = self.scopes.range(..=place).rev();
        earlier
            .map(|(_, scope)| scope)
            .find(|scope| *place < scope.end)
    }
}

fn is_type_parameter(word: &str) -> bool {
    word.len() == 1 && word.starts_with(char::is_uppercase)
}

/// Returns the words of the types of all `names`.
fn lookup<'a>(types: &'a Types, names: impl IntoIterator<Item = &'a String>) -> Vec<&'a String> {
    let found = names.into_iter().filter_map(|name| types.get(name));
    found.flatten().collect()
}

fn add(types: &mut Types, name: &TokenTree, words: Vec<String>) {
    types.entry(name.to_string()).or_default().extend(words);
}

/// Adds each `NAME: TYPE` in `list`, which is a group of fields or of parameters.
fn add_list(types: &mut Types, list: &TokenTree, context: &Context) {
    let TokenTree::Group(list) = list else {
        return;
    };
    let list = tokens::trees(list.stream());
    let mut name = None;
    // A comma also splits a type such as `Map<K, V>`, so a part without a name continues the last.
    for part in clause::split(&list).map(clause::without_attributes) {
        let pattern = writes::pattern(part);
        let mut written = part;
        if pattern.len() < part.len() {
            name = pattern.last();
            written = &part[pattern.len()..];
        }
        let mut words = clause::words(written);
        if tokens::mentions(written, "Self") {
            words.extend(context.owner.clone());
        }
        if let Some(name) = name {
            add(types, name, words);
        }
    }
}
