//! The code of a site that may be asleep or sampled. For any other there is none.

use proc_macro2::TokenStream;
use tagassert_core::automaton;
use tagassert_core::syntax::expr::{self, TagExpr};
use tagassert_core::syntax::tokens;
use tagassert_core::table::{Modules, Tag};
use tagassert_core::when::{self, When};

use super::Site;
use super::gate::Switch;
use crate::local::Local;
use quote::{ToTokens, quote};

impl Site<'_> {
    /// When the site's code exists, and when it runs.
    pub(crate) fn switch(&self) -> Switch {
        self.gate
            .switch()
            .and(self.admission().map(|admission| quote!(#admission.runs())))
    }

    /// The same for const code, which is off while asleep and is never sampled.
    pub(crate) fn const_switch(&self) -> Switch {
        let mut is_awake = |term: &TagExpr| {
            if let Some(tag) = self.tag(term) {
                let is_awake = tag.when != When::Asleep;
                return quote!(#is_awake);
            }
            let (when, asleep) = (self.module_when(), self.some(When::Asleep));
            quote!((!::core::matches!(#when, ::core::option::Option::None | #asleep)))
        };
        let test = self
            .is_scheduled()
            .then(|| self.expression(&self.gate.expr, false, &mut is_awake));
        self.gate
            .switch()
            .and(test.map(|test| quote!(const { #test })))
    }

    /// `statements` as a block, inside which sites are not sampled again.
    pub(crate) fn admitted_block(&self, statements: TokenStream) -> TokenStream {
        let Some(admission) = self.admission() else {
            return statements;
        };
        let (local, inside) = (Local::Admission, Local::Inside);
        // The mark belongs to a thread, which runs other tasks during an `.await`.
        let awaits = tokens::awaits(&tokens::trees(statements.clone()));
        let enter = (!awaits).then(|| quote!(let #inside = #local.enter();));
        quote!({ let #local = #admission; if #local.runs() { #enter #statements } })
    }

    pub(crate) fn is_scheduled(&self) -> bool {
        let table = &self.gate.resolved.table;
        (self
            .gate
            .active_tags
            .iter()
            .any(|tag| tag.when != When::Always)
            || (self.gate.names_module && !table.module_whens.is_empty()))
            && !self.gate.is_off()
    }

    /// An `Admission` for one visit.
    fn admission(&self) -> Option<TokenStream> {
        if !self.is_scheduled() {
            return None;
        }
        let (facade, runs, mut terms) = (self.gate.facade, Local::Admission, Vec::new());
        let holds = self.expression(&self.gate.expr, false, &mut |term| {
            let (position, sources) = (terms.len(), self.sources(term));
            terms.push(quote!(&[#sources]));
            quote!(#runs(#position))
        });
        let schedule = quote!(#facade::__schedule!(&[#(#terms),*], |#runs| #holds));
        let admission = if expr::is_in_sample(self.tags) {
            quote!(#schedule.admit_unsampled())
        } else {
            quote!(#facade::__visit!(#schedule))
        };
        if !matches!(self.gate.expr, TagExpr::Module(_)) {
            return Some(quote!((#admission)));
        }
        // A module that always runs pays nothing for the others.
        let when = self.module_when();
        Some(quote! {
            (if const { ::core::matches!(#when, ::core::option::Option::Some(#facade::When::Always)) } {
                #facade::__private::schedule::Admission::Run
            } else {
                #admission
            })
        })
    }

    /// `expr` as a `bool`, with `term` for each active tag and module. One that is negated is
    /// judged by whether it is compiled in.
    fn expression(
        &self,
        expr: &TagExpr,
        is_negated: bool,
        term: &mut dyn FnMut(&TagExpr) -> TokenStream,
    ) -> TokenStream {
        let mut each = |parts: &[TagExpr]| -> Vec<_> {
            parts
                .iter()
                .map(|part| self.expression(part, is_negated, term))
                .collect()
        };
        match expr {
            TagExpr::Const(value) => quote!(#value),
            TagExpr::All(parts) => {
                let parts = each(parts);
                quote!((#(#parts)&&*))
            }
            TagExpr::Any(parts) => {
                let parts = each(parts);
                quote!((#(#parts)||*))
            }
            TagExpr::Not(inner) => {
                let inner = self.expression(inner, !is_negated, term);
                quote!((!#inner))
            }
            TagExpr::Module(_) if is_negated => self.is_among(&self.gate.resolved.table.modules),
            TagExpr::Tag(..) if self.tag(expr).is_none_or(|tag| !tag.active) => quote!(false),
            TagExpr::Tag(..) if is_negated => quote!(true),
            TagExpr::Tag(..) | TagExpr::Module(_) => term(expr),
        }
    }

    /// Each `Source` that can make `term` run.
    fn sources(&self, term: &TagExpr) -> TokenStream {
        let (private, resolved) = (self.private(), self.gate.resolved);
        let package = &resolved.table.package;
        let source = |name: TokenStream, when: TokenStream, is_stateless: bool| quote!(#private::schedule::Source { name: #private::schedule::Name::#name, when: #when, is_stateless: #is_stateless },);
        let Some(tag) = self.tag(term) else {
            let when = self.module_when();
            let name = quote!(Module(#package, ::core::module_path!()));
            return source(
                name,
                quote!(const { #when }),
                resolved.table.settings.stateless,
            );
        };
        (resolved.wakers(tag).into_iter())
            .map(|(Tag { name, when, .. }, is_stateless)| {
                source(quote!(Tag(#package, #name)), self.some(*when), is_stateless)
            })
            .collect()
    }

    /// A constant `Option<When>` for the site's module; `None` if it is off.
    fn module_when(&self) -> TokenStream {
        let table = &self.gate.resolved.table;
        let (is_on, always) = (self.is_among(&table.modules), self.some(When::Always));
        let others = table.module_whens.iter().map(|(when, modules)| {
            let (has_it, when) = (self.is_among(modules), self.some(*when));
            quote!(if #has_it { #when } else)
        });
        quote!(#(#others)* if #is_on { #always } else { ::core::option::Option::None })
    }

    /// A constant `bool` for whether the site's module is on in `modules`.
    fn is_among(&self, modules: &Modules) -> TokenStream {
        match modules {
            Modules::Uniform(None) => quote!(false),
            Modules::Uniform(Some(_)) => quote!(true),
            Modules::Picked { automaton, .. } => {
                let (outcome, off) = (self.gate.outcome_in(automaton), automaton::outcome(None));
                quote!((#outcome != #off))
            }
        }
    }

    fn some(&self, when: When) -> TokenStream {
        let when = public_when(self.gate.facade, when);
        quote!(::core::option::Option::Some(#when))
    }

    fn tag(&self, term: &TagExpr) -> Option<&Tag> {
        let TagExpr::Tag(name, span) = term else {
            return None;
        };
        self.gate.resolved.tag(name, *span).ok()
    }
}

/// `when` as a `tagassert::When`.
pub(crate) fn public_when(facade: &dyn ToTokens, when: When) -> TokenStream {
    match when::period(when) {
        Some(1) => quote!(#facade::When::Always),
        Some(period) => quote!(#facade::When::Sampled(#period)),
        None => quote!(#facade::When::Asleep),
    }
}
