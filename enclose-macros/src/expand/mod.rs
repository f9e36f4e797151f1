//! The expression macros: tokens in, a static table out.

mod source;
pub mod tokens;

use proc_macro2::TokenStream;

pub fn expand(input: TokenStream) -> TokenStream {
    input
}
