//! The constant that `report = NAME` asks for, and its type.

use super::prove::Bounds;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Ident, Visibility};

/// The package through which the user has named the attribute.
#[derive(Clone, Copy, PartialEq)]
pub enum Package {
    /// `enclose`, which has a type for reports.
    Library,
    /// `enclose_macros`, whose user may have only `core`. The type is then emitted too.
    Macros,
}

/// The constant. `types` leads to what [`types`] emits, or is `None` for the library's type.
/// Without bounds it is a stand-in, so that its uses add no errors to the one that stops the build.
pub fn constant(
    (visibility, name): (&Visibility, &Ident),
    function: &Ident,
    bounds: Option<&Bounds>,
    types: Option<TokenStream>,
) -> TokenStream {
    let (lo, hi) = match bounds.map(|bounds| bounds.range) {
        Some(Some(range)) => (range.lo + 0.0, range.hi + 0.0),
        Some(None) => (f64::INFINITY, f64::NEG_INFINITY),
        None => (f64::NEG_INFINITY, f64::INFINITY),
    };
    let roundoff = bounds.map_or(f64::INFINITY, |bounds| bounds.roundoff);
    let [lo, hi, roundoff] = [lo, hi, roundoff].map(f64::to_bits);
    let ulps = match bounds.and_then(|bounds| bounds.ulps) {
        Some(ulps) => quote!(::core::option::Option::Some(#ulps)),
        None => quote!(::core::option::Option::None),
    };
    let doc = format!(" What the guard proved of `{function}`.");
    let home = types.unwrap_or_else(|| quote!(::enclose));
    quote! {
        #[doc = #doc]
        #[allow(dead_code)]
        #visibility const #name: #home::Report =
            #home::report_from_bits(#lo, #hi, #roundoff, #ulps);
    }
}

/// The constant of a `#[proof]`, of which a build knows no bound.
pub fn unproved_report(
    (visibility, name): (&Visibility, &Ident),
    function: &Ident,
    package: Package,
) -> TokenStream {
    let module = (package == Package::Macros).then(|| module_for(name));
    let constant =
        constant((visibility, name), function, None, module.as_ref().map(|module| quote!(#module)));
    let types = module.map(|module| types(&module));
    quote!(#types #constant)
}

/// The name of the module with the type of a report.
pub fn module_for(report: &Ident) -> Ident {
    format_ident!("__report_{}", report.to_string().to_lowercase())
}

/// A module with a report that needs only `core`. A package of macros can export no type.
pub fn types(module: &Ident) -> TokenStream {
    quote! {
        mod #module {
            use ::core::option::Option;
            use ::core::primitive::{bool, f64, u64};

            /// What `#[guard]` proved about a function.
            #[derive(::core::clone::Clone, ::core::marker::Copy)]
            #[derive(::core::fmt::Debug, ::core::cmp::PartialEq)]
            pub struct Report {
                range: Range,
                roundoff: f64,
                assumed_ulps: Option<f64>,
            }

            /// The floats between two ends.
            #[derive(::core::clone::Clone, ::core::marker::Copy)]
            #[derive(::core::fmt::Debug, ::core::cmp::PartialEq)]
            pub struct Range {
                lo: f64,
                hi: f64,
            }

            pub const fn report_from_bits(
                lo: u64,
                hi: u64,
                roundoff: u64,
                ulps: Option<f64>,
            ) -> Report {
                let range = Range { lo: f64::from_bits(lo), hi: f64::from_bits(hi) };
                Report { range, roundoff: f64::from_bits(roundoff), assumed_ulps: ulps }
            }

            impl Report {
                /// Holds every float that the function returns.
                pub const fn range(&self) -> Range {
                    self.range
                }

                /// A bound on the distance of the result from the same computation over the reals.
                pub const fn roundoff(&self) -> f64 {
                    self.roundoff
                }

                /// The accuracy in ulps assumed of library functions, if any is called.
                pub const fn assumed_ulps(&self) -> Option<f64> {
                    self.assumed_ulps
                }
            }

            impl Range {
                /// The lower end.
                pub const fn lo(self) -> f64 {
                    self.lo
                }

                /// The upper end.
                pub const fn hi(self) -> f64 {
                    self.hi
                }

                /// Whether `x` lies between the ends.
                pub const fn contains(self, x: f64) -> bool {
                    self.lo <= x && x <= self.hi
                }
            }
        }
    }
}
