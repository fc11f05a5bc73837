//! Generates the code that says what a failed check does, and which tags its report names.
//! `report/reaction.rs` in `tagassert` defines the types.

use proc_macro2::TokenStream;
use quote::quote;
use tagassert_core::Mode;
use tagassert_core::automaton::{self, OUTCOMES};
use tagassert_core::form::Form;

use super::Site;

impl Site<'_> {
    /// Returns an expression for a new `Pending`, whose type says what a failure does.
    pub(super) fn start(&self) -> TokenStream {
        let facade = self.gate.facade;
        let modes = self.modes();
        let is_invariant = self.form == Form::Invariant;
        if modes == [Mode::Panic; _] && !is_invariant && !self.is_scheduled() {
            return quote!(#facade::__private::PANIC);
        }
        let private = self.private();
        let of = |mode: Mode| match mode {
            Mode::Warn => quote!(#private::Warn({
                static __TAGASSERT_FAILURES: #private::Count = #private::Count::new();
                &__TAGASSERT_FAILURES
            })),
            Mode::Panic => quote!(#private::Panic),
            _ => quote!(#private::Abort),
        };
        let reaction = if modes == [modes[0]; _] {
            of(modes[0])
        } else {
            let outcome = self.gate.module_outcome();
            let reactions = modes.map(of);
            quote!(#private::Pick::<{ #outcome }>::pick((#(#reactions),*)))
        };
        let mut reaction = self.with_runtime_mode(reaction);
        if is_invariant && modes != [Mode::Abort; _] {
            let fallback = of(Mode::Warn);
            reaction = quote!(#private::UnlessPanicking(#reaction, #fallback));
        }
        quote!(#private::Pending::new(#reaction))
    }

    /// Whether the program may continue after this check fails.
    pub(crate) fn may_continue(&self) -> bool {
        self.modes().contains(&Mode::Warn)
    }

    /// Returns the check's label, which packs its enabled tags and `text` into one string.
    pub(super) fn label(&self, text: &str) -> TokenStream {
        let facade = self.gate.facade;
        let package = &self.gate.resolved.table.package;
        let heading = &self.heading;
        let tags: Vec<_> = self.gate.active_tags.iter().map(|tag| &tag.name).collect();
        let label = |package: Option<&String>| quote!(#facade::__label!([#(#tags)*] [#heading] #text #package));
        if !self.gate.module_may_be_on() {
            label(None)
        } else if !self.gate.module_states().contains(&None) {
            label(Some(package))
        } else {
            let outcome = self.gate.module_outcome();
            let named = label(Some(package));
            let unnamed = label(None);
            let off = automaton::outcome(None);
            quote!(const { if #outcome == #off { #unnamed } else { #named } })
        }
    }

    /// Returns the check's mode for each outcome of its module. That is the strictest mode among
    /// its enabled tags and the module.
    fn modes(&self) -> [Mode; OUTCOMES.len()] {
        let of_tags = self.gate.active_tags.iter().map(|tag| tag.mode).max();
        let possible = self.gate.module_states();
        let asks_module = self.gate.asks_module();
        OUTCOMES.map(|picked| {
            let state = if asks_module { picked } else { possible[0] };
            // Where the check is disabled, `Panic` is used because it diverges, so that the most
            // programs compile.
            of_tags
                .max(state)
                .filter(|_| possible.contains(&state))
                .unwrap_or(Mode::Panic)
        })
    }
}
