//! The first stage of the function-like macros. It reads only the tags, and puts a call of the
//! second stage behind their `cfg`, so the rest of an inactive site is never parsed.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use tagassert_core::expr::Error;
use tagassert_core::mode::Mode;
use tagassert_core::tokens::{self, is_punct};

use crate::gate::{Gate, Switch};
use crate::resolved::Resolved;
use crate::{Result, grouping, misuse, scope};

pub(crate) fn expand(input: &[TokenTree]) -> Result<TokenStream> {
    let [
        facade,
        TokenTree::Ident(name),
        TokenTree::Group(tags),
        TokenTree::Group(rest),
    ] = input
    else {
        return Err(misuse());
    };
    let macro_name = name.to_string();
    let (tags, rest) = (&tokens::trees(tags.stream()), &rest.stream());
    if rest.is_empty() != (macro_name == "enabled") {
        return Err(usage(&macro_name));
    }
    let resolved = Resolved::load()?;
    let gate = Gate::new(tags, &resolved, facade)?;
    let site = Site {
        gate: &gate,
        facade,
        rest,
    };
    let statement = |kind: TokenStream| gate.switch().run(&site.check(&kind, &quote!(;)));
    Ok(match macro_name.as_str() {
        "enabled" => gate.enabled(),
        "asserting" => gate.switch().run(&asserting(tags, rest, &resolved)?),
        "tag_verify" => site.verify(),
        "tag_const_assert" => gate.switch().run(&site.const_check()),
        "tag_assert_eq" => statement(quote!(compare ==)),
        "tag_assert_ne" => statement(quote!(compare !=)),
        "tag_assert_matches" => statement(quote!(matches)),
        _ => statement(quote!(split statement)),
    })
}

fn usage(macro_name: &str) -> Error {
    let rest = match macro_name {
        "enabled" => "",
        "asserting" => ", { ... }",
        "tag_assert_eq" | "tag_assert_ne" => ", left, right",
        "tag_assert_matches" => ", value, pattern",
        _ => ", condition",
    };
    let message =
        format!("write `{macro_name}!(TAGS{rest})`, where TAGS is a tag such as `heap`, or `_`");
    Error::new(Span::call_site(), message)
}

fn asserting(tags: &[TokenTree], rest: &TokenStream, resolved: &Resolved) -> Result<TokenStream> {
    let rest = tokens::trees(rest.clone());
    let body = match &rest[..] {
        [body @ .., comma] if is_punct(comma, ',') => body,
        body => body,
    };
    // Our braces in place of the user's, which would be linted as needless.
    let body = match body {
        [only] => tokens::group(only, Delimiter::Brace).map(proc_macro2::Group::stream),
        _ => None,
    }
    .unwrap_or_else(|| grouping::rebuild(body));
    let body = scope::open(tags, body, resolved)?;
    Ok(quote!(let (): () = { #body };))
}

struct Site<'a> {
    gate: &'a Gate<'a>,
    facade: &'a TokenTree,
    rest: &'a TokenStream,
}

impl Site<'_> {
    /// The call of the second stage, followed by `end`.
    fn check(&self, kind: &TokenStream, end: &TokenStream) -> TokenStream {
        let Self { gate, facade, rest } = self;
        let states = gate.module_states();
        let floor = gate.active_tags.iter().map(|tag| tag.mode).max();
        let mode = |state: Option<Mode>| floor.max(state).unwrap_or_default();

        let module = states
            .iter()
            .any(Option::is_some)
            .then(|| format!("{}/", gate.package()));
        let tags = self.tag_list("", module.as_deref(), "\n");

        let call = |reaction: TokenStream| {
            let reaction = quote!(#facade::__private::#reaction);
            quote!(#facade::__check!(#kind (#reaction) #tags #rest) #end)
        };
        let counted = |reaction: TokenStream| {
            let call = call(reaction);
            quote!({
                static __TAGASSERT_FAILURES: #facade::__private::Count =
                    #facade::__private::Count::new();
                #call
            })
        };
        if let [state] = states[..] {
            return match mode(state) {
                Mode::Panic => call(quote!(Panic)),
                Mode::Abort => call(quote!(Abort)),
                Mode::Warn => counted(quote!(Warn(&__TAGASSERT_FAILURES))),
            };
        }
        let module = gate.module_state();
        let tags = floor.map_or(0, |mode| mode as u8);
        counted(quote!(ByModule {
            module: const { #module },
            tags: #tags,
            count: &__TAGASSERT_FAILURES,
        }))
    }

    fn verify(&self) -> TokenStream {
        let Self { facade, rest, .. } = self;
        let off = quote!(#facade::__check!(unchecked #rest));
        let on = self.check(&quote!(split value), &TokenStream::new());
        let Switch { cfg, test } = self.gate.switch();
        let on = match test {
            Some(test) => quote!(if #test { #on } else { #off }),
            None => on,
        };
        quote_spanned!(Span::mixed_site()=> {
            #[cfg(#cfg)]
            let holds = #on;
            #[cfg(not(#cfg))]
            let holds = #off;
            holds
        })
    }

    fn const_check(&self) -> TokenStream {
        let Self { gate, facade, rest } = self;
        let module = (!gate.module_states().contains(&None)).then_some("");
        let heading = if gate.active_tags.is_empty() && module.is_none() {
            quote!(["assertion failed: "])
        } else {
            self.tag_list("assertion failed [", module, "]: ")
        };
        quote!(#facade::__check!(const #heading #rest);)
    }

    /// Arguments for `concat!`, in brackets: `open`, the active tags, then `module` followed by
    /// the module's path, then `close`.
    fn tag_list(&self, open: &str, module: Option<&str>, close: &str) -> TokenStream {
        let tags = self.gate.active_tags.iter().map(|tag| tag.name.as_str());
        let list = tags.chain(module).collect::<Vec<_>>().join(", ");
        if module.is_some() {
            let start = format!("{open}{list}");
            quote!([#start, ::core::module_path!(), #close])
        } else {
            let whole = format!("{open}{list}{close}");
            quote!([#whole])
        }
    }
}
