//! `tag_assert_eq!` and `tag_assert_ne!`

use proc_macro2::TokenStream;
use quote::quote;
use tagassert_core::form::Form;

use crate::error::Result;
use crate::site::Site;

pub(crate) fn expand(site: &Site<'_>) -> Result<TokenStream> {
    let [left, right] = site.parts()?;
    let operator = if site.form == Form::AssertEq {
        quote!(==)
    } else {
        quote!(!=)
    };
    let (private, report) = (
        site.private(),
        site.report(&format!("{left} {operator} {right}")),
    );
    Ok(site.counted(quote! {
        match (&(#left), &(#right)) {
            (left_operand, right_operand) => if *left_operand #operator *right_operand {} else {
                #private::fail_comparing(#report, left_operand, right_operand, 0, 0, 0);
            }
        }
    }))
}
