//! `find_iter`. Phrases come in order, and each parses by itself.
#![no_main]

use bistack_fuzz::on_some_grammar;

macro_rules! check {
    ($parser:expr, $input:expr) => {{
        let mut end = 0;
        for phrase in $parser.find_iter($input) {
            assert!(std::mem::replace(&mut end, phrase.span().end) <= phrase.span().start);
            assert!($parser.parse(&$input[phrase.span()]).is_ok());
        }
    }};
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| on_some_grammar!(check, data, owning borrowing));
