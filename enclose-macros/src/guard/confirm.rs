//! Code that compiles only if a guess of the guard is right. None of it runs.
//!
//! Its tokens stand at the user's token, where an error then points, but belong to the macro, so
//! that lints pass them by.

use super::source::Primitive;
use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::quote_spanned;
use syn::Ident;

/// Where a check goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Anchor {
    /// A statement before those of the guarded function.
    Entry,
    /// An item of the module or block at this address, or beside the outermost items.
    Scope(Option<usize>),
    /// A statement about `__value`, which is the value of the literal or method call at this
    /// address.
    Value(usize),
}

/// Code that has rustc, or a debug build, check what a proof relies on.
pub struct Obligation {
    pub anchor: Anchor,
    pub code: TokenStream,
}

/// The macro's own span, at the place of a user's token.
pub fn at(span: Span) -> Span {
    Span::call_site().located_at(span)
}

/// A user's name as the macro's own. `$crate` needs its span to find its crate.
pub fn relocated(name: &Ident) -> Ident {
    let mut name = name.clone();
    if name != "$crate" {
        name.set_span(at(name.span()));
    }
    name
}

pub fn placed(tokens: TokenStream, span: Span) -> TokenStream {
    let place = |mut tree: TokenTree| {
        if let TokenTree::Group(group) = &tree {
            tree = Group::new(group.delimiter(), placed(group.stream(), span)).into();
        }
        tree.set_span(span);
        tree
    };
    tokens.into_iter().map(place).collect()
}

/// The tokens of a type or a path that the guard has written.
pub fn written(text: &str, span: Span) -> TokenStream {
    placed(text.parse().expect("the guard writes whole tokens"), at(span))
}

/// A primitive type by a path that nothing can hide.
pub fn primitive(name: &str) -> String {
    format!("::core::primitive::{name}")
}

/// A message as the name of a trait, which rustc prints when a bound fails. The attributes that
/// word such an error do not resolve in a crate with `#![no_implicit_prelude]`.
fn sentence(message: &str, span: Span) -> Ident {
    let words = message.replace(": ", "__").replace('-', "minus_").replace(' ', "_");
    let name = words.chars().filter(|&letter| letter.is_alphanumeric() || letter == '_');
    Ident::new(&String::from_iter(name), at(span))
}

/// Declares `__confirm`, which takes `__Right`, and answers anything else with the message.
fn verdict(message: &str, span: Span) -> TokenStream {
    let bound = sentence(message, span);
    quote_spanned! {at(span)=>
        struct __Right;
        trait #bound {}
        impl #bound for __Right {}
        fn __confirm<T: #bound>(_: T) {}
    }
}

/// That the type of a number is one of `allowed`. It is a projection of the type that is bound,
/// so rustc infers nothing from this, and checks it only once it has settled the type.
pub fn number_type(
    value: &TokenStream,
    allowed: impl Iterator<Item = &'static str>,
    message: &str,
    span: Span,
) -> TokenStream {
    let path = |name| written(&primitive(name), span);
    let all = Primitive::all().map(Primitive::name).chain(["bool"]).map(path);
    let (allowed, bound) = (allowed.map(path), sentence(message, span));
    quote_spanned! {at(span)=> {
        trait the_guard_needs_a_number_here: ::core::marker::Copy { type Is; }
        #(impl the_guard_needs_a_number_here for #all { type Is = Self; })*
        trait #bound {}
        #(impl #bound for #allowed {})*
        const fn __confirm<T: the_guard_needs_a_number_here>(_: T) where T::Is: #bound {}
        if false { __confirm(#value); }
    }}
}

/// That no method called `name` takes exactly the type of a receiver. One of the type's own would
/// win over the probe, and one of a trait in scope would make the call ambiguous.
pub fn no_method(receivers: &[TokenStream], name: &Ident) -> TokenStream {
    let message = format!("this calls another {name} than the guard has read: rename one of them");
    let (verdict, span) = (verdict(&message, name.span()), at(name.span()));
    let name = relocated(name);
    quote_spanned! {span=>
        #verdict
        #[allow(clippy::all, clippy::pedantic)]
        trait TheGuardExpectsNoOtherMethod: ::core::marker::Sized {
            fn #name(self) -> __Right { __Right }
        }
        impl<T> TheGuardExpectsNoOtherMethod for T {}
        fn __any<T>() -> T { loop {} }
        #(__confirm((#receivers).#name());)*
    }
}

/// A value of a type, for [`no_method`].
pub fn any(ty: &TokenStream, span: Span) -> TokenStream {
    quote_spanned!(at(span)=> __any::<#ty>())
}

/// An item that holds statements in a module of their own, where no trait is in scope.
pub fn without_traits(body: &TokenStream, span: Span) -> TokenStream {
    quote_spanned!(at(span)=> const _: () = {
        #[no_implicit_prelude]
        mod __bare { fn check() { #body } }
    };)
}

/// That a number type has a method of its own. Without `std`, floats lack most of theirs, and a
/// trait in scope may stand in with any accuracy.
pub fn own_method(ty: Primitive, name: &Ident) -> TokenStream {
    let (span, path) = (at(name.span()), written(&primitive(ty.name()), name.span()));
    let message = format!("{} has no {name} of its own here: write it as a function", ty.name());
    let (absent, name) = (sentence(&message, span), relocated(name));
    let body = quote_spanned! {span=>
        struct #absent;
        trait Fallback { const #name: #absent = #absent; }
        impl Fallback for #path {}
        fn is_function<T: ::core::marker::Copy>(_: T) {}
        is_function(<#path>::#name);
    };
    without_traits(&body, span)
}

/// That two paths lead to one function, as each function has a type of its own.
pub fn same_function(expected: &TokenStream, actual: &TokenStream, span: Span) -> TokenStream {
    quote_spanned! {at(span)=>
        fn the_guard_took_these_for_one<F>(_: F, _: F) {}
        the_guard_took_these_for_one(#expected, #actual);
    }
}

/// That two types are one.
pub fn same_type(expected: &TokenStream, actual: &TokenStream, span: Span) -> TokenStream {
    quote_spanned! {at(span)=>
        struct TheGuardTookThisFor<T: ?::core::marker::Sized>(::core::marker::PhantomData<T>);
        let _: TheGuardTookThisFor<#expected> =
            TheGuardTookThisFor::<#actual>(::core::marker::PhantomData);
    }
}

/// Declares `__Probe<T>`, whose `verdict` is right unless the `impl` with this header applies.
fn probe(header: &TokenStream, message: &str, span: Span) -> TokenStream {
    let verdict = verdict(message, span);
    quote_spanned! {at(span)=>
        #verdict
        struct __Probe<T: ?::core::marker::Sized>(::core::marker::PhantomData<T>);
        #[allow(clippy::same_name_method)]
        impl #header { fn verdict(self) {} }
        trait __Otherwise: ::core::marker::Sized { fn verdict(self) -> __Right { __Right } }
        impl<T: ?::core::marker::Sized> __Otherwise for __Probe<T> {}
    }
}

/// That a type does not implement the trait at this path in `core`.
pub fn lacks(ty: &TokenStream, bound: &str, message: &str, span: Span) -> TokenStream {
    let bound = written(bound, span);
    let header = quote_spanned!(at(span)=> <T: ::core::#bound> __Probe<T>);
    let probe = probe(&header, message, span);
    quote_spanned! {at(span)=> {
        #probe
        let _ = || __confirm(__Probe::<#ty>(::core::marker::PhantomData).verdict());
    }}
}

/// That a place holds no `&mut`.
pub fn not_unique(place: &TokenStream, message: &str, span: Span) -> TokenStream {
    let header = quote_spanned!(at(span)=> <T: ?::core::marker::Sized> __Probe<&mut T>);
    let probe = probe(&header, message, span);
    quote_spanned! {at(span)=> if false {
        #probe
        fn __probe<T>(_: *const T) -> __Probe<T> { __Probe(::core::marker::PhantomData) }
        let place = &raw const #place;
        let _ = || __confirm(__probe(place).verdict());
    }}
}

/// That a place holds a `ty` or a plain pointer to one, and no other type that coerces to it.
pub fn borrows(place: &TokenStream, ty: &TokenStream, span: Span) -> TokenStream {
    quote_spanned! {at(span)=> if false {
        const fn the_guard_cannot_follow_deref<T, U>(_: *const T, _: ::core::marker::PhantomData<U>)
        where
            T: ::core::borrow::Borrow<U>,
        {
        }
        the_guard_cannot_follow_deref(&raw const #place, ::core::marker::PhantomData::<#ty>);
    }}
}

/// That parts of a place do not overlap: the borrow checker lets them be borrowed at once. A part
/// that is reached through `Deref` borrows the whole. Each is its access, and whether it is
/// written.
pub fn disjoint(place: &TokenStream, parts: &[(TokenStream, bool)], span: Span) -> TokenStream {
    let whole = Ident::new("the_guard_needs_separate_fields", at(span));
    let borrows = parts.iter().map(|(part, is_written)| match is_written {
        true => quote_spanned!(at(span)=> &mut #whole #part),
        false => quote_spanned!(at(span)=> &#whole #part),
    });
    quote_spanned! {at(span)=> if false {
        const fn __unique<T: ?::core::marker::Sized>(_: &T) -> &mut T { loop {} }
        let #whole = __unique(&#place);
        let _ = (#(#borrows),*);
    }}
}

/// That a place is an array whose length `N` passes a test.
pub fn array(place: &TokenStream, test: &TokenStream, message: &str, span: Span) -> TokenStream {
    quote_spanned! {span=> {
        const fn is_array<T, const N: usize>(_: &[T; N]) {
            const { ::core::assert!(#test, #message) }
        }
        is_array(&#place);
    }}
}
