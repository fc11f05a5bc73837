//! Turns a tag expression into the `#[cfg]` and the constant that enable or disable a check.
//!
//! Declared tags are cfgs. A module's state cannot be one, because a macro does not know which
//! module it is in. Where module rules differ between modules, the expansion passes
//! `module_path!()` to an automaton in a constant, whose *outcome* is the module's mode, or that it
//! is disabled. If a rule names a line, it passes `line!()` too, and "the module" then means the
//! check's own line of it.

use std::collections::HashSet;
use std::{ptr, slice};

use proc_macro2::{Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use tagassert_core::Mode;
use tagassert_core::automaton;
use tagassert_core::rules::lines;
use tagassert_core::syntax::expr::TagExpr;
use tagassert_core::table::{Modules, Settings, Tag};

use crate::editor;
use crate::error::Result;
use crate::resolved::Resolved;

/// A call site's tag expression, looked up in the resolved table.
pub(crate) struct Gate<'a> {
    pub(super) expr: TagExpr,
    pub(crate) resolved: &'a Resolved,
    /// The path of `tagassert`.
    pub(crate) facade: &'a dyn ToTokens,
    /// The enabled tags that apply to the check, which are those that are not negated.
    pub(crate) active_tags: Vec<&'a Tag>,
    /// Whether the expression depends on the module.
    has_module: bool,
    /// Whether the expression has a `_` that is not negated, so that the module's rules apply to
    /// the check.
    pub(super) names_module: bool,
    /// Whether the check is type-checked while it is disabled.
    pub(crate) typecheck: bool,
    /// The span whose `line!()` a rule can name.
    pub(super) span: Span,
}

/// The conditions under which a check is compiled, and under which it runs.
pub(crate) struct Switch {
    /// The `cfg` predicate under which the code is compiled.
    pub(crate) cfg: TokenStream,
    /// A `bool` expression that must also be true for the code to run.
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
                if tag.active && !negated && !active_tags.iter().any(|&seen| ptr::eq(seen, tag)) {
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
            span: Span::call_site(),
        })
    }

    pub(crate) fn switch(&self) -> Switch {
        let is_always_compiled = self.typecheck
            || (self.automaton().is_some() && matches!(self.expr, TagExpr::Module(_)));
        let (cfg, test) = if is_always_compiled {
            (quote!(true), Some(self.enabled()))
        } else if self.automaton().is_some() {
            let on = predicate(&self.expr, true);
            let off = predicate(&self.expr, false);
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

    /// Returns the `cfg` predicate of a check whose state is the same in every module.
    fn cfg(&self) -> TokenStream {
        let is_module_on = self.resolved.table.modules != Modules::Uniform(None);
        predicate(&self.expr, is_module_on)
    }

    /// Returns a constant expression for whether the check is enabled.
    pub(crate) fn enabled(&self) -> TokenStream {
        let Some(outcome) = self.module_outcome() else {
            let cfg = self.cfg();
            return quote!(::core::cfg!(#cfg));
        };
        let off_outcome = automaton::outcome(None);
        if let TagExpr::Module(_) = self.expr {
            return quote!(const { #outcome != #off_outcome });
        }
        let on = predicate(&self.expr, true);
        let off = predicate(&self.expr, false);
        quote!(const { if #outcome != #off_outcome { ::core::cfg!(#on) } else { ::core::cfg!(#off) } })
    }

    /// Returns the call that computes the outcome for the check's module, if modules can differ.
    pub(crate) fn module_outcome(&self) -> Option<TokenStream> {
        Some(self.outcome_in(self.automaton()?))
    }

    pub(super) fn outcome_in(&self, automaton: &[u8]) -> TokenStream {
        let facade = self.facade;
        let bytes = Literal::byte_string(automaton);
        if lines::start(automaton).is_none() {
            return quote!(#facade::__private::module_state(::core::module_path!(), #bytes));
        }
        let line = quote_spanned!(self.span=> ::core::line!());
        quote!(#facade::__private::line_state(::core::module_path!(), #line, #bytes))
    }

    /// Returns the states that the module can have while the check is enabled. A state is a mode,
    /// or `None` if the module is disabled or does not apply to the check.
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

    /// Whether the module can be among the check's enabled tags.
    pub(super) fn module_may_be_on(&self) -> bool {
        self.module_states().iter().any(Option::is_some)
    }

    /// Whether the check's mode and tags depend on which module it is in.
    pub(super) fn asks_module(&self) -> bool {
        self.names_module && self.automaton().is_some()
    }

    /// Whether the check is disabled, whichever module it is in.
    pub(crate) fn is_off(&self) -> bool {
        match self.resolved.table.modules {
            Modules::Uniform(state) => !self.is_on(state.is_some()),
            Modules::Picked { .. } => !self.is_on(true) && !self.is_on(false),
        }
    }

    /// Whether the check is enabled, given whether its module is.
    pub(super) fn is_on(&self, module: bool) -> bool {
        self.holds(&self.expr, module)
    }

    /// Returns the names of the tags that are not negated, enabled or not. The module is named `_`.
    pub(super) fn names(&self) -> Vec<String> {
        let mut seen = HashSet::new();
        self.expr
            .leaves()
            .into_iter()
            .filter(|(_, is_negated)| !is_negated)
            .map(|(leaf, _)| leaf.to_string())
            .filter(|name| seen.insert(name.clone()))
            .collect()
    }

    /// Whether the check would be disabled in the module that `guess` returns, and in all its
    /// submodules.
    pub(super) fn seems_off(&self, guess: impl FnOnce() -> Option<String>) -> bool {
        self.automaton().is_some_and(|automaton| {
            !self.is_on(false)
                && lines::start(automaton).is_none()
                && guess().is_some_and(|module| {
                    let off = automaton::outcome(None);
                    automaton::module_state(&format!("_{module}"), automaton) == off
                        && automaton::walk(&format!("_{module}::"), automaton) == off.into()
                })
        })
    }

    /// Whether `has` holds for the settings of every tag that may apply to the check. The top-level
    /// settings of `assertions.toml` apply to a module, and to a check without enabled tags.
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

    /// Evaluates `expr`, given whether the module is enabled.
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
    /// Adds another `bool` expression that must be true for the code to run.
    pub(super) fn and(mut self, more: Option<TokenStream>) -> Self {
        self.test = match (self.test, more) {
            (Some(test), Some(more)) => Some(quote!((#test) && (#more))),
            (test, more) => test.or(more),
        };
        self
    }

    /// Returns a block of type `()` that runs `statement` if the check is enabled.
    pub(crate) fn run(&self, statement: &TokenStream) -> TokenStream {
        let cfg = &self.cfg;
        match &self.test {
            None => quote!({ #[cfg(#cfg)] #statement }),
            Some(test) if self.is_always_compiled => quote!({ if #test { #statement } }),
            Some(test) => quote!({ #[cfg(#cfg)] if #test { #statement } }),
        }
    }
}

/// Converts `expr` to a `cfg` predicate, given whether the module is enabled.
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
