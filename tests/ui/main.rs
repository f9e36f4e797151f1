//! What the compiler says about a mistake in a macro. `TRYBUILD=overwrite` renews the snapshots.

#[rustversion::attr(not(stable(1.100)), ignore = "the snapshots quote Rust 1.100")]
#[test]
fn mistakes_are_compile_errors_at_the_token() {
    trybuild::TestCases::new().compile_fail("tests/ui/cases/*.rs");
}
