use proc_macro2::TokenStream;

pub fn guard(_: TokenStream, item: TokenStream) -> TokenStream {
    item
}

pub fn kernels(_: TokenStream, item: TokenStream) -> TokenStream {
    item
}
