//! Gives each name one spelling, as `r#cfg` and `cfg` are the same to rustc.

use syn::Ident;
use syn::ext::IdentExt;
use syn::visit_mut::VisitMut;

/// A keyword of edition 2024 that `syn` takes for a name.
const GEN: &str = "gen";

/// Takes the `r#` off every name that is no keyword.
pub struct Unraw;

impl VisitMut for Unraw {
    fn visit_ident_mut(&mut self, name: &mut Ident) {
        let text = name.to_string();
        if text.strip_prefix("r#").is_some_and(is_plain_name) {
            *name = name.unraw();
        }
    }
}

/// Whether it is a name without `r#`, in every edition.
pub fn is_plain_name(text: &str) -> bool {
    text != GEN && syn::parse_str::<Ident>(text).is_ok()
}
