//! What a site does when it fails, and under which tags it reports.

use proc_macro2::TokenStream;
use quote::quote;
use tagassert_core::Mode;
use tagassert_core::automaton::{self, OUTCOMES};
use tagassert_core::form::Form;

use super::Site;

impl Site<'_> {
    /// A pending check, whose type says what a failure does.
    pub(super) fn start(&self) -> TokenStream {
        let (facade, modes) = (self.gate.facade, self.modes());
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
            let (outcome, reactions) = (self.gate.module_outcome(), modes.map(of));
            quote!(#private::Pick::<{ #outcome }>::pick((#(#reactions),*)))
        };
        let mut reaction = self.tightened(reaction);
        if is_invariant && modes != [Mode::Abort; _] {
            let fallback = of(Mode::Warn);
            reaction = quote!(#private::UnlessPanicking(#reaction, #fallback));
        }
        quote!(#private::Pending::new(#reaction))
    }

    pub(crate) fn may_go_on(&self) -> bool {
        self.modes().contains(&Mode::Warn)
    }

    /// The active tags and `text`, packed.
    pub(super) fn label(&self, text: &str) -> TokenStream {
        let (facade, package) = (self.gate.facade, &self.gate.resolved.table.package);
        let heading = &self.heading;
        let tags: Vec<_> = self.gate.active_tags.iter().map(|tag| &tag.name).collect();
        let label = |package: Option<&String>| quote!(#facade::__label!([#(#tags)*] [#heading] #text #package));
        if !self.gate.module_may_be_on() {
            label(None)
        } else if !self.gate.module_states().contains(&None) {
            label(Some(package))
        } else {
            let outcome = self.gate.module_outcome();
            let (named, unnamed) = (label(Some(package)), label(None));
            let off = automaton::outcome(None);
            quote!(const { if #outcome == #off { #unnamed } else { #named } })
        }
    }

    /// The site's mode for each outcome of its module: the strictest of its active tags.
    fn modes(&self) -> [Mode; OUTCOMES.len()] {
        let of_tags = self.gate.active_tags.iter().map(|tag| tag.mode).max();
        let (possible, asks_module) = (self.gate.module_states(), self.gate.asks_module());
        OUTCOMES.map(|picked| {
            let state = if asks_module { picked } else { possible[0] };
            // Where the site is off, a mode that stops accepts the most programs.
            (of_tags.max(state).filter(|_| possible.contains(&state))).unwrap_or(Mode::Panic)
        })
    }
}
