//! The three macros, from text to Rust. The first byte picks the macro and the kind of build.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (expand, profile): (fn(_) -> _, _) = match text.bytes().next() {
        Some(b'p') => (bistack_expand::patterns, "release"),
        Some(b'r') => (bistack_expand::rewrite, "release"),
        Some(b'd') => (bistack_expand::grammar, "debug"),
        _ => (bistack_expand::grammar, "release"),
    };
    // That would read whatever file the fuzzer comes to name.
    if let Some(Ok(tokens)) = text
        .get(1..)
        .filter(|rest| !rest.contains("include_lines"))
        .map(|rest| format!("bistack {profile} {rest}").parse())
    {
        expand(tokens);
    }
});
