//! `stream` and `parse_reader`. Wherever the input is cut, they give what `parse` does.
#![no_main]

use bistack::ErrorKind;
use bistack_fuzz::{GRAMMARS, on_some_grammar};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&size, data)) = data.split_last() else { return };
    macro_rules! check {
        ($parser:expr, $input:expr) => {{
            let mut stream = $parser.stream();
            let fed = $input.as_bytes().chunks(1 + usize::from(size)).try_for_each(|piece| stream.feed(piece));
            let results = [fed.and_then(|()| stream.finish()), $parser.max_steps(1 << 40).parse($input)];
            let is_deep = results
                .iter()
                .any(|own| own.as_ref().is_err_and(|own| matches!(own.kind(), ErrorKind::TooDeep { .. })));
            let [streamed, whole] = results.map(|own| own.map_err(|own| (own.span(), own.line(), own.column())));
            // A top-down `parse` runs other actions before an error than the table does.
            assert!(
                streamed == whole || data[0] % GRAMMARS == 3 && (is_deep || streamed.is_err() && whole.is_err()),
                "{streamed:?} {whole:?}"
            );
            if let Ok(value) = $parser.max_buffer(1 + usize::from(size)).parse_reader(&data[1..]) {
                assert_eq!(streamed, Ok(value));
            }
        }};
    }
    on_some_grammar!(check, data, owning reading_ahead);
});
