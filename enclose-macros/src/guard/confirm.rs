//! Code that compiles only if a guess of the guard is right. None of it runs.
//!
//! Its tokens stand at the user's token, where an error then points, but belong to the macro, so
//! that lints pass them by.

use super::source::{Primitive, hygiene};
use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::quote_spanned;
use syn::{Ident, Lifetime};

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
    /// The same about the number that the method call at this address takes, through so many
    /// references.
    Receiver { call: usize, references: usize },
    /// Parentheses around the macro at this address, in which it can define no name for its block.
    Expression(usize),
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

/// That a place holds numbers, in types of the standard library whose `clone` only clones their
/// parts. Those of `alloc` count if the user's crate has it.
pub fn plain_data(place: &TokenStream, has_alloc: bool, span: Span) -> TokenStream {
    let plain =
        Ident::new("the_guard_needs_a_number_to_clone__move_this_type_into_the_module", at(span));
    let names = Primitive::all().map(Primitive::name).chain(["bool", "char"]);
    let primitives = names.map(|name| written(&primitive(name), span));
    let allocating = has_alloc.then(|| {
        quote_spanned! {at(span)=>
            extern crate alloc as __alloc;
            impl #plain for __alloc::string::String {}
            impl<T: #plain> #plain for __alloc::vec::Vec<T> {}
            impl<T: #plain> #plain for __alloc::boxed::Box<T> {}
        }
    });
    quote_spanned! {at(span)=> if false {
        trait #plain {}
        #(impl #plain for #primitives {})*
        impl<T: ?::core::marker::Sized> #plain for &T {}
        impl<T: ?::core::marker::Sized> #plain for ::core::marker::PhantomData<T> {}
        impl #plain for ::core::time::Duration {}
        impl<T: #plain> #plain for ::core::option::Option<T> {}
        impl<T: #plain> #plain for ::core::ops::Range<T> {}
        impl<T: #plain> #plain for ::core::ops::RangeInclusive<T> {}
        impl<T: #plain, const N: ::core::primitive::usize> #plain for [T; N] {}
        impl<A: #plain, B: #plain> #plain for (A, B) {}
        impl<A: #plain, B: #plain, C: #plain> #plain for (A, B, C) {}
        #allocating
        const fn __confirm<T: #plain>(_: *const T) {}
        __confirm(&raw const #place);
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

/// That rustc knows the type of `__value` where it meets a call, and so finds the number's own
/// method. Until then a literal has only the methods of traits, among them the probe's.
pub fn settled(name: &Ident, arguments: usize) -> TokenStream {
    let (span, name) = (at(name.span()), relocated(name));
    let open = sentence("this number has no type yet: give its literal a suffix", span);
    let parameters = std::iter::repeat_n(quote_spanned!(span=> _: ()), arguments);
    let arguments = std::iter::repeat_n(quote_spanned!(span=> __any()), arguments);
    quote_spanned! {span=> if false {
        struct #open;
        trait TheGuardExpectsNoOtherMethod: ::core::marker::Sized {
            fn #name(self, #(#parameters),*) -> #open { #open }
        }
        impl<T> TheGuardExpectsNoOtherMethod for T {}
        const fn __any<T>() -> T { loop {} }
        const fn __confirm<T: ::core::marker::Copy>(_: T) {}
        __confirm(__value.#name(#(#arguments),*));
    }}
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

/// That a name means `variable`, and none of the `later` ones that are spelled alike. Each keeps
/// its hygiene here. If the name means no variable, two globs make it ambiguous.
pub fn same_variable(name: &Ident, variable: &Ident, later: &[Ident]) -> TokenStream {
    let (span, function) = (at(name.span()), relocated(name));
    // Checks that read alike are emitted once, so this one spells out what sets it apart.
    let marks = [name, variable].into_iter().chain(later).map(hygiene);
    // A crate may forbid a lint, so this allows one only where the user has had to.
    let has_capital = name.to_string().contains(char::is_uppercase);
    let lint = has_capital.then(|| quote_spanned!(span=> #[allow(non_snake_case)]));
    quote_spanned!(span=> const _: () = {
        #lint
        mod __both {
            mod the_guard_took_this_for_a_variable { pub fn #function() {} }
            mod but_a_macro_has_named_that { pub fn #function() {} }
            use self::{but_a_macro_has_named_that::*, the_guard_took_this_for_a_variable::*};
            struct TheGuardTookThisForAnEarlierVariable;
            fn check() {
                let _ = [#(#marks),*];
                let ref #variable = TheGuardTookThisForAnEarlierVariable;
                #(let ref #later = (); let _ = #later;)*
                let _: &TheGuardTookThisForAnEarlierVariable = #name;
            }
        }
    };)
}

/// That a jump to `label` passes over an inner label that is spelled alike.
pub fn other_label(label: &Ident, inner: &Ident) -> TokenStream {
    // As in `same_variable`, the marks keep checks apart that would read alike.
    let (span, marks) = (at(label.span()), [label, inner].map(hygiene));
    let [label, inner] =
        [label, inner].map(|it| Lifetime { apostrophe: it.span(), ident: it.clone() });
    quote_spanned! {span=>
        const _: () = {
            struct TheGuardTookThisForAnOuterLabel;
            let _ = [#(#marks),*];
            let _ = #label: {
                #inner: {
                    if false { break #inner; }
                    break #label TheGuardTookThisForAnOuterLabel;
                }
                TheGuardTookThisForAnOuterLabel
            };
        };
    }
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
    probe_place(place, &header, message, span)
}

/// That the type at a place has no `Deref`.
pub fn place_lacks_deref(place: &TokenStream, message: &str, span: Span) -> TokenStream {
    let header = quote_spanned!(at(span)=> <T: ::core::ops::Deref> __Probe<T>);
    probe_place(place, &header, message, span)
}

/// That the `impl` with this header does not apply to the type at a place.
fn probe_place(
    place: &TokenStream,
    header: &TokenStream,
    message: &str,
    span: Span,
) -> TokenStream {
    let probe = probe(header, message, span);
    quote_spanned! {at(span)=> if false {
        #probe
        fn __probe<T>(_: *const T) -> __Probe<T> { __Probe(::core::marker::PhantomData) }
        let place = &raw const #place;
        let _ = || __confirm(__probe(place).verdict());
    }}
}

/// That a place holds the type of a `PhantomData` or a plain pointer to it, and no other type that
/// coerces to it.
pub fn borrows(place: &TokenStream, phantom: &TokenStream, span: Span) -> TokenStream {
    quote_spanned! {at(span)=> if false {
        const fn the_guard_cannot_follow_deref<T, U>(_: *const T, _: ::core::marker::PhantomData<U>)
        where
            T: ::core::borrow::Borrow<U>,
        {
        }
        the_guard_cannot_follow_deref(&raw const #place, #phantom);
    }}
}

/// That a reference points to no `dyn`. `reference` gives a raw pointer to it, and may use `__any`
/// for a value of any type, and `__of` for the pointer to that of a `PhantomData`.
pub fn no_object(reference: &TokenStream, span: Span) -> TokenStream {
    let bound = sentence("the guard cannot follow this dyn: move the type into the module", span);
    quote_spanned! {at(span)=> if false {
        trait #bound {}
        impl<T> #bound for T {}
        impl<T> #bound for [T] {}
        const fn __any<T>() -> T { loop {} }
        const fn __of<T>(_: ::core::marker::PhantomData<T>) -> *const T { loop {} }
        const fn __confirm<T: ::core::ops::Deref>(_: *const T) where T::Target: #bound {}
        __confirm(#reference);
    }}
}

/// That parts of a place are its own fields, which do not overlap. To name one of those borrows
/// nothing, even in a packed struct, while a part behind `Deref` borrows the whole.
pub fn disjoint(place: &TokenStream, parts: &[TokenStream], span: Span) -> TokenStream {
    let whole = Ident::new("the_guard_needs_separate_fields", at(span));
    quote_spanned! {at(span)=> if false {
        const fn __unique<T: ?::core::marker::Sized>(_: &T) -> &mut T { loop {} }
        let #whole = __unique(&#place);
        let __all = &mut *#whole;
        #(let _ = #whole #parts;)*
        __unique(__all);
    }}
}

/// That they are no fields of a union, which an `unsafe fn` can read: they can be borrowed at once.
pub fn not_united(place: &TokenStream, parts: &[TokenStream], span: Span) -> TokenStream {
    let whole = Ident::new("the_guard_needs_separate_fields", at(span));
    quote_spanned! {at(span)=> if false {
        const fn __unique<T: ?::core::marker::Sized>(_: &T) -> &mut T { loop {} }
        let #whole = __unique(&#place);
        let _ = (#(&mut #whole #parts),*);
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
