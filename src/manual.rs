//! Runs the snippets of the README and the manual as doctests.

macro_rules! pages {
    ($($page:ident)*) => {$(
        #[doc = include_str!(concat!("../docs/", stringify!($page), ".md"))]
        mod $page {}
    )*};
}

#[doc = include_str!("../README.md")]
mod readme {}

pages!(architecture building claims cli experiments guarantees input kernels language performance proofs ranges rocq solutions tightening);

#[cfg(feature = "linear")]
pages!(linear);

#[cfg(feature = "plot")]
pages!(plots);
