//! Generates the run-time test of a check that may be asleep or sampled. Other checks have no such
//! test. `schedule.rs` in `tagassert` is the other half.

use proc_macro2::{Literal, Span, TokenStream};
use quote::{quote, quote_spanned};
use tagassert_core::form::Form;
use tagassert_core::syntax::calls;
use tagassert_core::syntax::expr::{self, TagExpr};
use tagassert_core::syntax::tokens;
use tagassert_core::table::{Modules, Tag};
use tagassert_core::when::When;

use super::Site;
use super::gate::Switch;
use crate::editor;
use crate::local::Local;

impl Site<'_> {
    /// Returns the conditions under which the check is compiled, and under which it runs.
    pub(crate) fn switch(&self) -> Switch {
        self.switch_in(self.form == Form::ConstAssert)
    }

    /// Like [`switch`](Self::switch), for a caller that knows whether the check is in const code.
    pub(crate) fn switch_in(&self, is_const: bool) -> Switch {
        let runs = if is_const {
            self.is_built_awake()
        } else {
            self.admission().map(|admission| {
                let exempt = self.needs_no_schedule().into_iter();
                quote!(#(#exempt ||)* #admission.runs())
            })
        };
        self.gate.switch().and(runs)
    }

    /// Returns a constant `bool` for whether a check in const code runs. Such a check cannot be
    /// woken, and is never sampled.
    fn is_built_awake(&self) -> Option<TokenStream> {
        if !self.is_scheduled() {
            return None;
        }
        let mut is_awake = |term: &TagExpr| {
            if let Some(tag) = self.tag(term) {
                let is_awake = tag.when != When::Asleep;
                return quote!(#is_awake);
            }
            let when = self.module_when();
            let asleep = self.some(When::Asleep);
            quote!((!::core::matches!(#when, ::core::option::Option::None | #asleep)))
        };
        let test = self.expression(&self.gate.expr, false, &mut is_awake);
        let private = self.private();
        let enabled = self.gate.enabled();
        let warning = quote_spanned! {Span::call_site().located_at(self.span)=>
            #private::in_const_code::Check::<{ !#test && #enabled }>::TAGASSERT_WARNING
        };
        Some(quote!(const { let () = #warning; #test }))
    }

    /// Wraps `statements` in a block that runs only if it is awake and in the sample. The checks
    /// inside it are not sampled again.
    pub(crate) fn admitted_block(&self, statements: TokenStream) -> TokenStream {
        let Some(admission) = self.admission() else {
            return statements;
        };
        let local = Local::Admission;
        let inside = Local::Inside;
        // `Inside` marks the thread, which runs other tasks during an `.await`.
        let trees = tokens::trees(statements.clone());
        let enter =
            if tokens::awaits(&trees) || calls::any(&trees, &|name, _| calls::is_foreign(name)) {
                quote!({ struct __TagassertHere; #local.enter_unless_async::<__TagassertHere>() })
            } else {
                quote!(#local.enter())
            };
        let Some(exempt) = self.needs_no_schedule() else {
            return quote!({ let #local = #admission; if #local.runs() { let #inside = #enter; #statements } });
        };
        let private = self.private();
        quote!({
            let #local = if #exempt { #private::Admission::Run } else { #admission };
            if #exempt || #local.runs() {
                let #inside = if #exempt { ::core::option::Option::None } else { #enter };
                #statements
            }
        })
    }

    /// Whether the check may be asleep or sampled.
    pub(crate) fn is_scheduled(&self) -> bool {
        let table = &self.gate.resolved.table;
        (self.has_scheduled_tag() || (self.gate.names_module && !table.module_whens.is_empty()))
            && !self.gate.is_off()
            && !editor::is_running()
    }

    fn has_scheduled_tag(&self) -> bool {
        let mut tags = self.gate.active_tags.iter();
        tags.any(|tag| tag.when != When::Always)
    }

    /// Returns an expression for the `Admission` that says whether the check runs this time.
    fn admission(&self) -> Option<TokenStream> {
        if !self.is_scheduled() {
            return None;
        }
        let facade = self.gate.facade;
        let runs = Local::Admission;
        let mut terms = Vec::new();
        let holds = self.expression(&self.gate.expr, false, &mut |term| {
            let position = terms.len();
            let triggers = self.triggers(term);
            terms.push(quote!(&[#(#triggers),*]));
            quote!(#runs(#position))
        });
        let schedule = quote!(#facade::__schedule!(&[#(#terms),*], |#runs| #holds));
        let admission = match self.has_own_when() {
            _ if !expr::is_in_sample(self.tags) => quote!(#schedule.visit()),
            None => quote!(#schedule.admit_unsampled()),
            // A rule for a line can sample a check without the block around it.
            Some(test) => quote! {
                (if const { #test } { #facade::__private::Schedule::visit } else { #facade::__private::Schedule::admit_unsampled })(#schedule)
            },
        };
        if !matches!(self.gate.expr, TagExpr::Module(_)) {
            return Some(quote!((#admission)));
        }
        // A module whose checks always run skips the schedule, even if other modules need one.
        let when = self.module_when();
        Some(quote! {
            (if const { ::core::matches!(#when, ::core::option::Option::Some(#facade::When::Always)) } {
                #facade::__private::Admission::Run
            } else {
                #admission
            })
        })
    }

    /// Returns a constant `bool` for whether a rule gives the check's line another `When` than its
    /// module, or `None` if that cannot be so.
    fn has_own_when(&self) -> Option<TokenStream> {
        let private = self.private();
        let differs = |(_, modules): &(When, Modules)| match modules {
            Modules::Picked { automaton, .. } if modules.has_lines() => {
                let of_line = self.gate.outcome_in(automaton);
                let bytes = Literal::byte_string(automaton);
                Some(quote!(#of_line != #private::module_state(::core::module_path!(), #bytes)))
            }
            _ => None,
        };
        let whens = &self.gate.resolved.table.module_whens;
        let tests: Vec<_> = whens.iter().filter_map(differs).collect();
        (!tests.is_empty()).then(|| quote!(#(#tests)||*))
    }

    /// Returns a constant `bool` for whether the check is scheduled only because of a rule for
    /// another line. It must then run no code of the schedule, which has barriers to optimisation.
    /// The test `the_other_checks_keep_their_instructions` guards that.
    fn needs_no_schedule(&self) -> Option<TokenStream> {
        self.has_own_when().filter(|_| !self.has_scheduled_tag())?;
        let when = self.module_when();
        let always = self.some(When::Always);
        Some(quote!(
            (const { ::core::matches!(#when, ::core::option::Option::None | #always) })
        ))
    }

    /// Converts `expr` to a `bool` expression, calling `term` for each enabled tag and for the
    /// module. A negated tag or module depends only on whether it is compiled in.
    fn expression(
        &self,
        expr: &TagExpr,
        is_negated: bool,
        term: &mut dyn FnMut(&TagExpr) -> TokenStream,
    ) -> TokenStream {
        let mut each = |parts: &[TagExpr]| -> Vec<_> {
            let one = |part| self.expression(part, is_negated, term);
            parts.iter().map(one).collect()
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

    pub(super) fn tag(&self, term: &TagExpr) -> Option<&Tag> {
        let TagExpr::Tag(name, span) = term else {
            return None;
        };
        self.gate.resolved.tag(name, *span).ok()
    }
}
