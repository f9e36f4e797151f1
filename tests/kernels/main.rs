//! Guards against the functions that they guard, run on real floats.

#[macro_use]
mod support;

mod accuracy;
mod attribute;
mod constructs;
mod crates;
mod exhaustive;
mod infinities;
mod loops;
mod methods;
mod relations;
mod structs;
mod without_library;

#[rustversion::attr(not(stable(1.100)), ignore = "the snapshots quote Rust 1.100")]
#[test]
fn bad_guards_fail_to_build() {
    trybuild::TestCases::new().compile_fail("tests/kernels/ui/*.rs");
}
