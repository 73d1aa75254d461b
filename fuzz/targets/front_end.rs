//! The three macros, from text to Rust. The first byte picks the macro and the kind of code.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (expand, option): (fn(_) -> _, _) = match text.bytes().next() {
        Some(b'p') => (bistack_expand::patterns, ""),
        Some(b'r') => (bistack_expand::rewrite, ""),
        Some(b'd') => (bistack_expand::grammar, ""),
        _ => (bistack_expand::grammar, "#[code(direct)]"),
    };
    // That would read whatever file the fuzzer comes to name.
    if let Some(Ok(tokens)) = text
        .get(1..)
        .filter(|rest| !rest.contains("include_lines"))
        .map(|rest| format!("bistack {option} {rest}").parse())
    {
        expand(tokens);
    }
});
