//! Loads the table of tags that the package's build script resolved, and looks tags up in it.

use std::collections::HashMap;
use std::env;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote_spanned;
use tagassert_core::syntax::expr::TagExpr;
use tagassert_core::table::{ID_VAR, Table, Tag};
use tagassert_core::when::When;
use tagassert_core::{graph, name, suggest};

use crate::error::{Error, Result};

const NOT_CONFIGURED: &str = "this package does not configure tagassert: add `tagassert-build` to \
    [build-dependencies], call `tagassert_build::configure();` in the `main` of build.rs, and \
    create assertions.toml; or run `cargo tagassert init`";

pub(crate) struct Resolved {
    pub(crate) table: Table,
    positions: HashMap<String, usize>,
    is_facade_a_keyword: bool,
    id: String,
}

impl Resolved {
    /// Returns the table, which is read only once for all call sites. An IDE keeps this library
    /// loaded across packages and builds, so the cache key identifies both.
    pub(crate) fn load() -> Result<Arc<Self>> {
        static CACHE: Mutex<Option<Arc<Resolved>>> = Mutex::new(None);

        let (Ok(id), Ok(package)) = (env::var(ID_VAR), env::var("CARGO_PKG_NAME")) else {
            return Err(not_configured());
        };
        // `cargo run` and `cargo test` leak the variable into any build that they start.
        if id.split('/').next() != Some(&name::of_package(&package)) {
            return Err(not_configured());
        }
        let mut cache = CACHE.lock().unwrap_or_else(PoisonError::into_inner);
        match &*cache {
            Some(resolved) if resolved.id == id => Ok(Arc::clone(resolved)),
            _ => Ok(Arc::clone(cache.insert(Arc::new(Self::read(id)?)))),
        }
    }

    fn read(id: String) -> Result<Self> {
        let dir = env::var_os("OUT_DIR");
        #[cfg(feature = "_try")]
        let dir = env::var_os(tagassert_core::trial::TABLE_DIR_VAR).or(dir);
        let dir = PathBuf::from(dir.ok_or_else(not_configured)?);
        let table = Table::load(&Table::path(&dir, &id))
            .map_err(|why| Error::new(Span::call_site(), why))?;
        let names = table.tags.iter().map(|tag| tag.name.clone());
        let positions = names.zip(0..).collect();
        Ok(Self {
            is_facade_a_keyword: table.facade == "gen"
                || syn::parse_str::<Ident>(&table.facade).is_err(),
            table,
            positions,
            id,
        })
    }

    /// Returns the path of `tagassert` for an attribute, which has no `$crate`.
    pub(crate) fn facade(&self, span: Span) -> TokenStream {
        // rust-analyzer cannot find a crate by a raw identifier, so only a keyword is made raw.
        let name = if self.is_facade_a_keyword {
            Ident::new_raw(&self.table.facade, span)
        } else {
            Ident::new(&self.table.facade, span)
        };
        quote_spanned!(span=> ::#name)
    }

    pub(crate) fn tag(&self, name: &str, span: Span) -> Result<&Tag> {
        match self.positions.get(name) {
            Some(&index) => Ok(&self.table.tags[index]),
            None => Err(Error::new(span, self.undeclared(name))),
        }
    }

    /// Returns `tag` and each sleeping tag that implies it, directly or not. The flag says whether
    /// waking that tag at a rate would sample `tag`. It would not if any tag in the chain is not
    /// stateless, because such a tag always runs in full.
    pub(crate) fn wakers(&self, tag: &Tag) -> Vec<(&Tag, bool)> {
        let tags = &self.table.tags;
        let own = self.positions[&tag.name];
        let found = graph::reach(
            [(own, tag.settings.stateless)],
            |&(implied, is_stateless)| {
                let implies = move |&at: &usize| {
                    tags[at].active && tags[at].implies.contains(&tags[implied].name)
                };
                let candidates = (0..tags.len()).filter(|_| tag.when != When::Always);
                candidates
                    .filter(implies)
                    .map(move |at| (at, is_stateless && tags[at].settings.stateless))
            },
        );
        found
            .into_iter()
            .filter(|&(at, _)| at == own || tags[at].when == When::Asleep)
            .map(|(at, is_stateless)| (&tags[at], is_stateless))
            .collect()
    }

    /// Checks that every tag in `expr` is declared.
    pub(crate) fn check(&self, expr: &TagExpr) -> Result<()> {
        for (leaf, _) in expr.leaves() {
            if let TagExpr::Tag(name, span) = leaf {
                self.tag(name, *span)?;
            }
        }
        Ok(())
    }

    fn undeclared(&self, name: &str) -> String {
        const DECLARE: &str =
            "add it under [tags] in assertions.toml (in an editor, rerun build scripts afterwards)";
        let declared: Vec<_> = self.table.tags.iter().map(|tag| &tag.name).collect();
        let is_in_package = |path: &str| name::is_within(path, &self.table.package);
        let is_module = is_in_package(name) && !declared.iter().any(|tag| is_in_package(tag));
        let fix = match (name, suggest::nearest(name, &declared)) {
            ("all", _) => "for a check that is always enabled, write `true`".to_owned(),
            ("none", _) => "for a check that is never enabled, write `false`".to_owned(),
            _ if is_module => {
                "a check cannot name a module; write `_` for the module that contains it".to_owned()
            }
            (_, Some(nearest)) => format!("{nearest} To declare it, {DECLARE}"),
            (_, None) => DECLARE.to_owned(),
        };
        format!("the tag `{name}` is not declared; {fix}")
    }
}

fn not_configured() -> Error {
    Error::new(Span::call_site(), NOT_CONFIGURED)
}
