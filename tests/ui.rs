//! The compile errors and warnings of the macros. `TRYBUILD=overwrite` writes the expected output anew.

#[test]
fn each_mistake_has_its_message() {
    trybuild::TestCases::new().compile_fail("ui-tests/*/*.rs");
}
