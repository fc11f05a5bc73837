//! Generates a check's *triggers*: constants that describe its tags and its module, so that rules
//! given at run time can wake it.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use tagassert_core::Mode;
use tagassert_core::automaton::{self, OUTCOMES};
use tagassert_core::syntax::expr::TagExpr;
use tagassert_core::table::{Modules, Tag};
use tagassert_core::when::{self, When};

use super::Site;

impl Site<'_> {
    /// Wraps `reaction` so that run-time rules can make it stricter, if the check was built asleep.
    pub(super) fn with_runtime_mode(&self, reaction: TokenStream) -> TokenStream {
        let table = &self.gate.resolved.table;
        let asleep = self
            .gate
            .active_tags
            .iter()
            .filter(|tag| tag.when == When::Asleep);
        let mut triggers: Vec<_> = asleep
            .map(|tag| self.tag_trigger(tag, tag.settings.stateless))
            .collect();
        let has_sleeping_tag = !triggers.is_empty();
        let mut whens = table.module_whens.iter();
        let sleeping = whens.find(|(when, _)| self.gate.names_module && *when == When::Asleep);
        if sleeping.is_some() {
            triggers.push(self.module_trigger());
        }
        if triggers.is_empty() {
            return reaction;
        }
        let private = self.private();
        let strict = quote!(#private::Strict(#reaction, const { &[#(#triggers),*] }));
        match sleeping {
            // Passing the triggers takes instructions, which a rule for another line must not add.
            Some((_, modules)) if modules.has_lines() && !has_sleeping_tag => {
                let is_asleep = self.is_among(modules);
                quote!(#private::Pick::<{ #is_asleep as u8 }>::pick((#reaction, #strict, (), ())))
            }
            _ => strict,
        }
    }

    /// Returns each `Trigger` that can make `term` run.
    pub(super) fn triggers(&self, term: &TagExpr) -> Vec<TokenStream> {
        let Some(tag) = self.tag(term) else {
            return vec![self.module_trigger()];
        };
        self.gate
            .resolved
            .wakers(tag)
            .into_iter()
            .map(|(waker, is_stateless)| self.tag_trigger(waker, is_stateless))
            .collect()
    }

    fn tag_trigger(&self, tag: &Tag, is_stateless: bool) -> TokenStream {
        let package = &self.gate.resolved.table.package;
        let name = &tag.name;
        let when = self.some(tag.when);
        let mode = self.mode(Some(tag.mode));
        self.trigger(&quote!(Tag(#package, #name)), &when, &mode, is_stateless)
    }

    fn module_trigger(&self) -> TokenStream {
        let table = &self.gate.resolved.table;
        let package = &table.package;
        let when = self.module_when();
        let mode = match &table.modules {
            Modules::Uniform(mode) => self.mode(*mode),
            Modules::Picked { automaton, .. } => {
                let outcome = self.gate.outcome_in(automaton);
                let modes = OUTCOMES.map(|mode| self.mode(mode));
                quote!(const { [#(#modes),*][#outcome as usize] })
            }
        };
        let name = quote!(Module(#package, ::core::module_path!()));
        let when = quote!(const { #when });
        self.trigger(&name, &when, &mode, table.settings.stateless)
    }

    fn trigger(
        &self,
        name: &TokenStream,
        when: &TokenStream,
        mode: &TokenStream,
        is_stateless: bool,
    ) -> TokenStream {
        let private = self.private();
        quote!(#private::Trigger { name: #private::Name::#name, when: #when, mode: #mode, is_stateless: #is_stateless })
    }

    /// Returns `mode` as a `tagassert::Mode`. The mode of a disabled module is never read.
    fn mode(&self, mode: Option<Mode>) -> TokenStream {
        let facade = self.gate.facade;
        let variant = format_ident!("{}", format!("{:?}", mode.unwrap_or(Mode::Panic)));
        quote!(#facade::Mode::#variant)
    }

    /// Returns a constant `Option<When>` for the check's module, which is `None` if the module is
    /// disabled.
    pub(super) fn module_when(&self) -> TokenStream {
        let table = &self.gate.resolved.table;
        let is_on = self.is_among(&table.modules);
        let always = self.some(When::Always);
        let others = table.module_whens.iter().map(|(when, modules)| {
            let is_included = self.is_among(modules);
            let when = self.some(*when);
            quote!(if #is_included { #when } else)
        });
        quote!(#(#others)* if #is_on { #always } else { ::core::option::Option::None })
    }

    /// Returns a constant `bool` for whether `modules` enables the check's module.
    pub(super) fn is_among(&self, modules: &Modules) -> TokenStream {
        match modules {
            Modules::Uniform(None) => quote!(false),
            Modules::Uniform(Some(_)) => quote!(true),
            Modules::Picked { automaton, .. } => {
                let outcome = self.gate.outcome_in(automaton);
                let off = automaton::outcome(None);
                quote!((#outcome != #off))
            }
        }
    }

    pub(super) fn some(&self, when: When) -> TokenStream {
        let when = public_when(self.gate.facade, when);
        quote!(::core::option::Option::Some(#when))
    }
}

/// Returns `when` as a `tagassert::When`.
pub(crate) fn public_when(facade: &dyn ToTokens, when: When) -> TokenStream {
    match when::period(when) {
        Some(1) => quote!(#facade::When::Always),
        Some(period) => quote!(#facade::When::Sampled(#period)),
        None => quote!(#facade::When::Asleep),
    }
}
