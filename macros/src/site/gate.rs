//! From a tag expression to the `#[cfg]` and the constant that switch a site.

use proc_macro2::{Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use tagassert_core::automaton;
use tagassert_core::expr::TagExpr;
use tagassert_core::mode::Mode;
use tagassert_core::table::{Modules, Tag};

use crate::error::Result;
use crate::resolved::Resolved;

/// A site's tag expression, read against the resolved table.
pub(crate) struct Gate<'a> {
    expr: TagExpr,
    pub(crate) resolved: &'a Resolved,
    /// The path of `tagassert`.
    pub(crate) facade: &'a dyn ToTokens,
    /// The active tags that speak for the site: those that are not negated.
    pub(crate) active_tags: Vec<&'a Tag>,
    /// Where the expression depends on the module, if it does.
    module_span: Option<Span>,
    /// Whether the module speaks for the site while it is on.
    names_module: bool,
    typecheck: bool,
}

/// When a site's code exists, and when it runs.
pub(crate) struct Switch {
    /// The `cfg` predicate under which the code is compiled.
    pub(crate) cfg: TokenStream,
    /// A constant `bool` that must hold too for it to run.
    pub(crate) test: Option<TokenStream>,
}

impl<'a> Gate<'a> {
    pub(super) fn new(
        tags: &[TokenTree],
        resolved: &'a Resolved,
        facade: &'a dyn ToTokens,
    ) -> Result<Self> {
        let expr = TagExpr::parse(tags)?;
        let leaves = expr.leaves();
        let mut active_tags = Vec::new();
        let mut module_span = None;
        let mut names_module = false;
        let mut typecheck = resolved.table.typecheck || !leaves.is_empty();
        for (leaf, negated) in leaves {
            if let TagExpr::Tag(name, span) = leaf {
                let tag = resolved.tag(name, *span)?;
                typecheck &= tag.typecheck;
                if tag.active && !negated && !active_tags.contains(&tag) {
                    active_tags.push(tag);
                }
            } else if let TagExpr::Module(span) = leaf {
                typecheck &= resolved.table.typecheck;
                module_span.get_or_insert(*span);
                names_module |= !negated;
            }
        }
        Ok(Self {
            expr,
            resolved,
            facade,
            active_tags,
            module_span,
            names_module,
            typecheck,
        })
    }

    pub(crate) fn switch(&self) -> Switch {
        if self.typecheck {
            Switch {
                cfg: quote!(true),
                test: Some(self.enabled()),
            }
        } else if self.automaton().is_some() {
            let (on, off) = (predicate(&self.expr, true), predicate(&self.expr, false));
            Switch {
                cfg: quote!(any(#on, #off)),
                test: Some(self.enabled()),
            }
        } else {
            Switch {
                cfg: self.cfg(),
                test: None,
            }
        }
    }

    /// The `cfg` predicate of a site whose module does not have to be asked.
    fn cfg(&self) -> TokenStream {
        predicate(
            &self.expr,
            self.resolved.table.modules != Modules::Uniform(None),
        )
    }

    /// A constant expression for whether the site is on.
    pub(crate) fn enabled(&self) -> TokenStream {
        let Some(outcome) = self.module_outcome() else {
            let cfg = self.cfg();
            return quote!(::core::cfg!(#cfg));
        };
        let off_outcome = Literal::u8_unsuffixed(automaton::outcome(None));
        if let TagExpr::Module(_) = self.expr {
            return quote!(const { #outcome != #off_outcome });
        }
        let (on, off) = (predicate(&self.expr, true), predicate(&self.expr, false));
        quote!(const { if #outcome != #off_outcome { ::core::cfg!(#on) } else { ::core::cfg!(#off) } })
    }

    /// The call that gives the outcome for the site's module, if the site has to ask.
    pub(crate) fn module_outcome(&self) -> Option<TokenStream> {
        let (facade, automaton) = (self.facade, Literal::byte_string(self.automaton()?));
        Some(quote!(#facade::__private::module_state(::core::module_path!(), #automaton)))
    }

    /// The states that the site's module can have while the site is on, for a site that the
    /// module speaks for.
    pub(crate) fn module_states(&self) -> Vec<Option<Mode>> {
        match &self.resolved.table.modules {
            _ if !self.names_module => vec![None],
            Modules::Uniform(state) => vec![*state],
            Modules::Picked { modes, .. } => {
                let off = self.holds_without_module(&self.expr).then_some(None);
                modes.iter().copied().map(Some).chain(off).collect()
            }
        }
    }

    /// Whether the site's mode and tags depend on which module it is in.
    pub(super) fn asks_module(&self) -> bool {
        self.names_module && self.automaton().is_some()
    }

    fn automaton(&self) -> Option<&[u8]> {
        match &self.resolved.table.modules {
            Modules::Picked { automaton, .. } if self.module_span.is_some() => Some(automaton),
            _ => None,
        }
    }

    fn holds_without_module(&self, expr: &TagExpr) -> bool {
        match expr {
            TagExpr::Const(value) => *value,
            TagExpr::Tag(name, span) => self.resolved.tag(name, *span).is_ok_and(|tag| tag.active),
            TagExpr::Module(_) => false,
            TagExpr::Not(inner) => !self.holds_without_module(inner),
            TagExpr::All(parts) => parts.iter().all(|part| self.holds_without_module(part)),
            TagExpr::Any(parts) => parts.iter().any(|part| self.holds_without_module(part)),
        }
    }
}

impl Switch {
    /// A block of type `()` that runs `statement` while the site is on.
    pub(crate) fn run(&self, statement: &TokenStream) -> TokenStream {
        let cfg = &self.cfg;
        match &self.test {
            None => quote!({ #[cfg(#cfg)] #statement }),
            Some(test) => quote!({ #[cfg(#cfg)] if #test { #statement } }),
        }
    }
}

/// `expr` as a `cfg` predicate, with `module` for the state of the module.
pub(crate) fn predicate(expr: &TagExpr, module: bool) -> TokenStream {
    let each = |parts: &[TagExpr]| -> Vec<TokenStream> {
        parts.iter().map(|part| predicate(part, module)).collect()
    };
    match expr {
        TagExpr::Const(value) => quote!(#value),
        TagExpr::Tag(name, _) => quote!(assert_tag = #name),
        TagExpr::Module(_) => quote!(#module),
        TagExpr::Not(inner) => {
            let inner = predicate(inner, module);
            quote!(not(#inner))
        }
        TagExpr::All(parts) => {
            let parts = each(parts);
            quote!(all(#(#parts),*))
        }
        TagExpr::Any(parts) => {
            let parts = each(parts);
            quote!(any(#(#parts),*))
        }
    }
}
