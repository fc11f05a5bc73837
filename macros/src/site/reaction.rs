//! What a site does when it fails, and under which tags it reports.

use proc_macro::TokenStream;
use tagassert_core::automaton::{self, OUTCOMES};
use tagassert_core::mode::Mode;
use tagassert_core::table::Tag;

use super::Site;
use crate::quote::{join, quote};

impl Site<'_> {
    /// A pending check, whose type says what a failure does.
    pub(super) fn start(&self) -> TokenStream {
        let (facade, modes) = (self.gate.facade, self.modes());
        if modes == [Mode::Panic; _] {
            return quote!(#facade::__private::PANIC);
        }
        let private = self.private();
        let of = |mode: Mode| match mode {
            Mode::Warn => quote!(#private::Warn({
                static __TAGASSERT_FAILURES: #private::Count = #private::Count::new();
                &__TAGASSERT_FAILURES
            })),
            Mode::Panic => quote!(#private::Panic),
            Mode::Abort => quote!(#private::Abort),
        };
        let reaction = if modes == [modes[0]; _] {
            of(modes[0])
        } else {
            let (outcome, mut reactions) = (self.gate.module_outcome(), Vec::new());
            for &mode in &modes {
                reactions.push(of(mode));
            }
            let reactions = join(&reactions, &quote!(,));
            quote!(#private::Pick::<{ #outcome }>::pick((#reactions)))
        };
        quote!(#private::Pending::new(#reaction))
    }

    /// The active tags and `text`, packed.
    pub(super) fn label(&self, text: &str) -> TokenStream {
        let (facade, package) = (self.gate.facade, &self.gate.resolved.table.package);
        let (heading, mut tags) = (&self.heading, Vec::new());
        for Tag { name, .. } in &self.gate.active_tags {
            tags.push(name.as_str());
        }
        let label =
            |package: Option<&String>| quote!(#facade::__label!([#tags] [#heading] #text #package));
        if !self.gate.module_may_be_on() {
            label(None)
        } else if !self.gate.module_states().contains(&None) {
            label(Some(package))
        } else {
            let (outcome, named, unnamed) = (
                self.gate.module_outcome(),
                label(Some(package)),
                label(None),
            );
            let off = automaton::outcome(None);
            quote!(const { if #outcome == #off { #unnamed } else { #named } })
        }
    }

    /// The site's mode for each outcome of its module: the strictest of its active tags.
    fn modes(&self) -> [Mode; OUTCOMES.len()] {
        let mut of_tags = None;
        for tag in &self.gate.active_tags {
            of_tags = of_tags.max(Some(tag.mode));
        }
        let possible = self.gate.module_states();
        // Where the site is off, a mode that stops accepts the most programs.
        let mut modes = [Mode::Panic; _];
        for (outcome, &picked) in OUTCOMES.iter().enumerate() {
            let state = if self.gate.asks_module() {
                picked
            } else {
                possible[0]
            };
            if possible.contains(&state)
                && let Some(mode) = of_tags.max(state)
            {
                modes[outcome] = mode;
            }
        }
        modes
    }
}
