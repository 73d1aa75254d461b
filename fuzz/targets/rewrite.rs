//! `decode` and `rewrite!`. What a rewriter gives is a normal form.
#![no_main]

bistack::rewrite! {
    struct Tidy;
    class Digit('0'..='9');

    'a' 'b' <- 'b' 'a';
    ' ' <- ' ' ' '+;
    () <- ' ' &(',' | EOI);
    "éxé" <- "xé" &'!';
    () <- '(' ')';
    year "-" month <- month:Digit{1,2} "/" year:Digit{4};
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let text = match bistack::decode(data) {
        Ok(text) => text,
        Err(error) => return assert!(error.offset() < data.len() && !error.to_string().is_empty()),
    };
    match Tidy::max_steps(20_000).rewrite(&text) {
        Ok(normal) => assert_eq!(Tidy::rewrite(&normal).unwrap(), normal),
        Err(error) => _ = bistack_fuzz::describe(&error, &*text),
    }
});
