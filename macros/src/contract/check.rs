//! The code for one clause.

use proc_macro2::{Delimiter, Group, Ident, TokenStream};

use super::clause::{Clause, Moment};
use super::exits::Shape;
use super::names;
use crate::error::Result;
use crate::forms::constant;
use crate::local::Local;
use crate::resolved::Resolved;
use crate::site::Site;
use crate::split;
use crate::syntax::grouping;
use quote::{quote, quote_spanned};

/// What stands for `self` in an invariant on the result.
const MADE: &str = "__tagassert_self";

/// What the clauses of one function share.
pub(super) struct Setting<'a> {
    pub(super) resolved: &'a Resolved,
    pub(super) shape: Shape,
    pub(super) function: String,
    /// What `self` is called in the body, if not `self`.
    pub(super) receiver: Option<&'static str>,
}

pub(super) struct Check {
    /// Whether the table says that it is off, so that it is only type-checked.
    pub(super) is_kept: bool,
    /// Statements for before the body.
    pub(super) before: TokenStream,
    /// Statements for after it, where [`Local::Result`] is bound.
    pub(super) after: TokenStream,
}

impl Check {
    /// `position` tells the clauses of a function apart.
    pub(super) fn new(clause: &Clause, position: usize, setting: &Setting<'_>) -> Result<Self> {
        let Clause { moment, span, .. } = *clause;
        let (mut condition, mut message, mut olds) =
            (clause.condition.clone(), clause.message.clone(), Vec::new());
        if let Some(name) = if moment == Moment::Result {
            Some(MADE)
        } else {
            setting.receiver
        } {
            condition = names::rename_self(&condition, name, false);
            message = names::rename_self(&message, name, true);
        }
        if moment == Moment::Ensures {
            condition = names::take_olds(&condition, &mut olds);
            message = names::take_olds(&message, &mut olds);
        }

        let facade = setting.resolved.facade(span);
        let condition = Group::new(Delimiter::None, grouping::rebuild(&condition)).into();
        let message = grouping::rebuild(&message);
        let mut site = Site::new(moment.form(), &clause.tags, setting.resolved, &facade)?;
        (site.span, site.heading) = (span, heading(moment, &setting.function));
        site.serial = clause.serial;
        let is_kept = site.gate.is_off();
        let switch = if setting.shape == Shape::Const {
            site.const_switch()
        } else {
            site.switch()
        };
        let listing = site.listed(&clause.text).filter(|_| is_kept);
        if is_kept && !site.gate.typecheck {
            return Ok(Self {
                is_kept,
                before: quote!(#listing),
                after: TokenStream::new(),
            });
        }
        let check = if setting.shape == Shape::Const {
            constant::check(&site, &condition, &clause.text, &message)
        } else {
            site.check(&clause.text, split::condition(&site, &condition), &message)
        };

        if !moment.follows_body() {
            let check = switch.run(&check);
            return Ok(Self {
                is_kept,
                before: quote!(#listing #check),
                after: TokenStream::new(),
            });
        }
        let result = Local::Result;
        let head = match (&clause.head, moment) {
            (Some(head), _) => Some(quote!(let #(#head)* = &#result;)),
            (None, Moment::Result) => {
                let made = Ident::new(MADE, names::span_of_self(&clause.condition).unwrap_or(span));
                Some(quote!(let #made = &#result;))
            }
            (None, _) => None,
        };
        let (saved, mut names, mut values) = (Local::Saved(position), Vec::new(), Vec::new());
        for value in &olds {
            let name = Local::Old(names.len());
            names.push(quote!(#name,));
            values.push(quote!((#value),));
        }
        let values = quote!(::core::option::Option::Some((#(#values)*)));
        let is_timed = !olds.is_empty() && setting.shape != Shape::Const;
        let values = if is_timed {
            site.timed(&clause.text, values)
        } else {
            values
        };
        let values = match switch.test {
            Some(test) => quote!(if #test { #values } else { ::core::option::Option::None }),
            None => values,
        };
        Ok(Self {
            is_kept,
            before: quote!(#listing let #saved = #values;),
            after: quote_spanned!(span=> if let ::core::option::Option::Some((#(#names)*)) = #saved { #head #check }),
        })
    }
}

/// The arguments of `__heading!`.
fn heading(moment: Moment, function: &str) -> TokenStream {
    match moment {
        Moment::Requires => quote!(requires),
        Moment::Ensures => quote!(ensures),
        Moment::Entry => quote!(entry #function),
        Moment::Exit | Moment::Result => quote!(exit #function),
    }
}
