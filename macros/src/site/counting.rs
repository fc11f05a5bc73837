//! Generates the code with which a call site lists itself and counts its runs for `cargo
//! tagassert`. Ordinary builds have none of this code.

use std::env;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use tagassert_core::cover::{LOCATION_PREFIX, Listing, Request};
use tagassert_core::syntax::tokens;

use super::Site;
use crate::local::Local;
use crate::resolved::Resolved;
use crate::syntax::text::on_one_line;

impl<'a> Site<'a> {
    pub(crate) fn cover(&self) -> Option<&'a Request> {
        self.gate.resolved.table.cover.as_ref()
    }

    /// Whether the call site has a counter. A disabled one is only [`listed`](Self::listed).
    pub(crate) fn counts(&self) -> bool {
        self.cover().is_some_and(Request::is_counting) && !self.gate.is_off()
    }

    /// Returns an item that lists the call site under `text`, as one that has no counter.
    pub(crate) fn listed(&self, text: &str) -> Option<TokenStream> {
        if self.cover()?.is_counting() {
            return Some(self.listing(&self.key(text, false)?));
        }
        Some(quote! {
            const _: ::core::option::Option<&::core::primitive::str> = ::core::option_env!(::core::concat!(
                #LOCATION_PREFIX, ::core::line!(), " ", ::core::column!(), " ", ::core::file!()
            ));
        })
    }

    /// Like [`listed`](Self::listed), but for a call site that [`counts`](Self::counts).
    pub(crate) fn listed_with_counter(&self, text: &str) -> Option<TokenStream> {
        Some(self.listing(&self.key(text, true)?))
    }

    /// Wraps `code` so that it counts as one run, with [`Local::Visit`] bound. This does nothing
    /// unless the call site [`counts`](Self::counts).
    pub(crate) fn counted(&self, text: &str, code: TokenStream) -> TokenStream {
        if self.counts() && tokens::awaits(&tokens::trees(code.clone())) {
            self.visiting(text, "visit_untimed", code)
        } else {
            self.visiting(text, "visit", code)
        }
    }

    /// Wraps `code` so that its time is added to the call site's, without counting a run.
    pub(crate) fn timed(&self, text: &str, code: TokenStream) -> TokenStream {
        self.visiting(text, "prepare", code)
    }

    /// Whether `cargo tagassert` has found that the call site is in const code.
    pub(crate) fn is_in_const_code(&self) -> bool {
        let place = || {
            let span = self.tags.last()?.span().unwrap();
            let file = span.local_file()?.canonicalize().ok()?;
            Some(format!("{}:{}", span.line(), file.display()))
        };
        self.cover().is_some_and(|request| {
            place().is_some_and(|place| request.const_blocks.contains(&place))
        })
    }

    /// Wraps `code` in a block that first calls `method` on the call site's counter.
    fn visiting(&self, text: &str, method: &str, code: TokenStream) -> TokenStream {
        let (true, Some(Request { counts, .. }), Some(key)) =
            (self.counts(), self.cover(), self.key(text, true))
        else {
            return code;
        };
        let facade = self.gate.facade;
        let listing = self.listing(&key);
        let visit = Local::Visit;
        let counter = quote_spanned!(self.span=> #facade::__counter!(#key #counts));
        let method = Ident::new(method, Span::call_site());
        quote!({ #listing let mut #visit = #counter.#method(); #code })
    }

    fn listing(&self, key: &str) -> TokenStream {
        let facade = self.gate.facade;
        quote_spanned!(self.span=> #facade::__list_site!(#key);)
    }

    fn key(&self, text: &str, is_countable: bool) -> Option<String> {
        let run = &self.cover()?.run;
        let listing = Listing {
            package: self.gate.resolved.table.package.clone(),
            form: self.form,
            tags: self.gate.names(),
            text: on_one_line(text),
            is_on_without_module: self.gate.is_on(false),
            is_on_with_module: self.gate.is_on(true),
            is_countable,
            compilation: *COMPILATION,
            serial: self.serial,
        };
        Some(listing.key(run))
    }
}

/// Returns the next [`Listing::serial`]. Outside `cover` it is always 0, so that no expansion
/// depends on the ones before it.
pub(crate) fn next_serial(resolved: &Resolved) -> usize {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    resolved
        .table
        .cover
        .as_ref()
        .map_or(0, |_| NEXT.fetch_add(1, Ordering::Relaxed))
}

/// The value of [`Listing::compilation`]. Macros run inside rustc, so the process's arguments
/// identify the compilation.
static COMPILATION: LazyLock<u64> = LazyLock::new(|| {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(env::args_os().collect::<Vec<_>>())
});
