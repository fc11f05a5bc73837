//! From a tag expression to the `#[cfg]` and the constant that switch a site.

use std::collections::HashSet;
use std::{ptr, slice};

use proc_macro2::{Literal, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use tagassert_core::Mode;
use tagassert_core::automaton;
use tagassert_core::syntax::expr::TagExpr;
use tagassert_core::table::{Modules, Settings, Tag};

use crate::editor;
use crate::error::Result;
use crate::resolved::Resolved;

/// A site's tag expression, read against the resolved table.
pub(crate) struct Gate<'a> {
    pub(super) expr: TagExpr,
    pub(crate) resolved: &'a Resolved,
    /// The path of `tagassert`.
    pub(crate) facade: &'a dyn ToTokens,
    /// The active tags that speak for the site: those that are not negated.
    pub(crate) active_tags: Vec<&'a Tag>,
    /// Whether the expression depends on the module.
    has_module: bool,
    /// Whether the module speaks for the site while it is on.
    pub(super) names_module: bool,
    /// Whether the site is compiled while it is off.
    pub(crate) typecheck: bool,
}

/// When a site's code exists, and when it runs.
pub(crate) struct Switch {
    /// The `cfg` predicate under which the code is compiled.
    pub(crate) cfg: TokenStream,
    /// A `bool` that must hold too for it to run.
    pub(crate) test: Option<TokenStream>,
    is_always_compiled: bool,
}

impl<'a> Gate<'a> {
    pub(super) fn new(
        tags: &[TokenTree],
        resolved: &'a Resolved,
        facade: &'a dyn ToTokens,
    ) -> Result<Self> {
        let expr = TagExpr::parse(tags)?;
        let leaves = expr.leaves();
        let mut active_tags: Vec<&Tag> = Vec::new();
        let mut has_module = false;
        let mut names_module = false;
        let mut typecheck = resolved.table.settings.typecheck || !leaves.is_empty();
        for (leaf, negated) in leaves {
            if let TagExpr::Tag(name, span) = leaf {
                let tag = resolved.tag(name, *span)?;
                typecheck &= tag.settings.typecheck;
                if tag.active && !negated && !active_tags.iter().any(|&it| ptr::eq(it, tag)) {
                    active_tags.push(tag);
                }
            } else if let TagExpr::Module(_) = leaf {
                typecheck &= resolved.table.settings.typecheck;
                has_module = true;
                names_module |= !negated;
            }
        }
        typecheck =
            typecheck || (editor::is_running() && !editor::may_name_state(&expr, &resolved.table));
        Ok(Self {
            expr,
            resolved,
            facade,
            active_tags,
            has_module,
            names_module,
            typecheck,
        })
    }

    pub(crate) fn switch(&self) -> Switch {
        let is_always_compiled = self.typecheck
            || (self.automaton().is_some() && matches!(self.expr, TagExpr::Module(_)));
        let (cfg, test) = if is_always_compiled {
            (quote!(true), Some(self.enabled()))
        } else if self.automaton().is_some() {
            let (on, off) = (predicate(&self.expr, true), predicate(&self.expr, false));
            (quote!(any(#on, #off)), Some(self.enabled()))
        } else {
            (self.cfg(), None)
        };
        Switch {
            cfg,
            test,
            is_always_compiled,
        }
    }

    /// The `cfg` predicate of a site whose module does not have to be asked.
    fn cfg(&self) -> TokenStream {
        let is_module_on = self.resolved.table.modules != Modules::Uniform(None);
        predicate(&self.expr, is_module_on)
    }

    /// A constant expression for whether the site is on.
    pub(crate) fn enabled(&self) -> TokenStream {
        let Some(outcome) = self.module_outcome() else {
            let cfg = self.cfg();
            return quote!(::core::cfg!(#cfg));
        };
        let off_outcome = automaton::outcome(None);
        if let TagExpr::Module(_) = self.expr {
            return quote!(const { #outcome != #off_outcome });
        }
        let (on, off) = (predicate(&self.expr, true), predicate(&self.expr, false));
        quote!(const { if #outcome != #off_outcome { ::core::cfg!(#on) } else { ::core::cfg!(#off) } })
    }

    /// The call that gives the outcome for the site's module, if the site has to ask.
    pub(crate) fn module_outcome(&self) -> Option<TokenStream> {
        Some(self.outcome_in(self.automaton()?))
    }

    pub(super) fn outcome_in(&self, automaton: &[u8]) -> TokenStream {
        let (facade, automaton) = (self.facade, Literal::byte_string(automaton));
        quote!(#facade::__private::module_state(::core::module_path!(), #automaton))
    }

    /// The states that the site's module can have while the site is on, for a site that the
    /// module speaks for.
    pub(crate) fn module_states(&self) -> Vec<Option<Mode>> {
        match &self.resolved.table.modules {
            _ if !self.names_module => vec![None],
            Modules::Uniform(state) => vec![*state],
            Modules::Picked { modes, .. } => {
                let off = self.is_on(false).then_some(None);
                modes.iter().copied().map(Some).chain(off).collect()
            }
        }
    }

    /// Whether the module can speak for the site.
    pub(super) fn module_may_be_on(&self) -> bool {
        self.module_states().iter().any(Option::is_some)
    }

    /// Whether the site's mode and tags depend on which module it is in.
    pub(super) fn asks_module(&self) -> bool {
        self.names_module && self.automaton().is_some()
    }

    /// Whether the table says that the site is off, in whichever module it is.
    pub(crate) fn is_off(&self) -> bool {
        match self.resolved.table.modules {
            Modules::Uniform(state) => !self.is_on(state.is_some()),
            Modules::Picked { .. } => !self.is_on(true) && !self.is_on(false),
        }
    }

    /// Whether the site is on, given the state of its module.
    pub(super) fn is_on(&self, module: bool) -> bool {
        self.holds(&self.expr, module)
    }

    /// The tags that are not negated, on or off; `_` for the module.
    pub(super) fn names(&self) -> Vec<String> {
        let mut seen = HashSet::new();
        (self.expr.leaves().into_iter())
            .filter(|(_, is_negated)| !is_negated)
            .map(|(leaf, _)| leaf.to_string())
            .filter(|name| seen.insert(name.clone()))
            .collect()
    }

    /// Whether the site is off if it is in the module that `guess` gives, or below it.
    pub(super) fn seems_off(&self, guess: impl FnOnce() -> Option<String>) -> bool {
        self.automaton().is_some_and(|automaton| {
            !self.is_on(false)
                && guess().is_some_and(|module| {
                    let off = automaton::outcome(None);
                    automaton::module_state(&format!("_{module}"), automaton) == off
                        && automaton::walk(&format!("_{module}::"), automaton) == off.into()
                })
        })
    }

    /// Whether all that may speak for the site has the setting `has`. With nothing to speak for
    /// it, the file does.
    pub(super) fn all_have(&self, has: fn(&Settings) -> bool) -> bool {
        let asks_file = self.active_tags.is_empty() || self.module_may_be_on();
        (!asks_file || has(&self.resolved.table.settings))
            && self.active_tags.iter().all(|tag| has(&tag.settings))
    }

    fn automaton(&self) -> Option<&[u8]> {
        match &self.resolved.table.modules {
            Modules::Picked { automaton, .. } if self.has_module => Some(automaton),
            _ => None,
        }
    }

    /// The value of `expr`, with `module` for the state of the module.
    fn holds(&self, expr: &TagExpr, module: bool) -> bool {
        match expr {
            TagExpr::Const(value) => *value,
            TagExpr::Tag(name, span) => self.resolved.tag(name, *span).is_ok_and(|tag| tag.active),
            TagExpr::Module(_) => module,
            TagExpr::Not(inner) => !self.holds(inner, module),
            TagExpr::All(parts) => parts.iter().all(|part| self.holds(part, module)),
            TagExpr::Any(parts) => parts.iter().any(|part| self.holds(part, module)),
        }
    }
}

impl Switch {
    /// This switch, with one more `bool` that must hold.
    pub(super) fn and(mut self, more: Option<TokenStream>) -> Self {
        self.test = match (self.test, more) {
            (Some(test), Some(more)) => Some(quote!((#test) && (#more))),
            (test, more) => test.or(more),
        };
        self
    }

    /// A block of type `()` that runs `statement` while the site is on.
    pub(crate) fn run(&self, statement: &TokenStream) -> TokenStream {
        let cfg = &self.cfg;
        match &self.test {
            None => quote!({ #[cfg(#cfg)] #statement }),
            Some(test) if self.is_always_compiled => quote!({ if #test { #statement } }),
            Some(test) => quote!({ #[cfg(#cfg)] if #test { #statement } }),
        }
    }
}

/// `expr` as a `cfg` predicate, with `module` for the state of the module.
pub(crate) fn predicate(expr: &TagExpr, module: bool) -> TokenStream {
    let list = |parts: &[TagExpr]| {
        let predicates = parts.iter().map(|part| predicate(part, module));
        quote!((#(#predicates),*))
    };
    let (operator, operands) = match expr {
        TagExpr::Const(value) => return quote!(#value),
        TagExpr::Tag(name, _) => return quote!(assert_tag = #name),
        TagExpr::Module(_) => return quote!(#module),
        TagExpr::Not(inner) => (quote!(not), list(slice::from_ref(inner))),
        TagExpr::All(parts) => (quote!(all), list(parts)),
        TagExpr::Any(parts) => (quote!(any), list(parts)),
    };
    quote!(#operator #operands)
}
