//! `parse`, `tokens` and errors. Direct code must agree with the table, which a step limit switches to.
#![no_main]

use bistack::ErrorKind;
use bistack_fuzz::{Modes, describe, lua::grammar::Lua, on_some_grammar};

macro_rules! check {
    ($parser:expr, $input:expr) => {{
        let [direct, table] = [$parser.parse($input), $parser.max_steps(1 << 40).parse($input)];
        // Direct code may find that an input is too deep before an action has failed.
        if !direct.as_ref().is_err_and(|error| matches!(error.kind(), ErrorKind::TooDeep { .. })) || table.is_ok() {
            let [direct, table] = [direct, table].map(|own| format!("{:?}", own.map_err(|own| describe(&own, $input))));
            assert_eq!(direct, table);
        }
    }};
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let text = String::from_utf8_lossy(data);
    assert!(Lua::tokens(data).flatten().all(|token| token.text() == &data[token.span()]));
    assert!(Modes::tokens(&text).flatten().all(|token| token.text() == &text[token.span()]));
    on_some_grammar!(check, data, owning reading_ahead borrowing stateful);
});
