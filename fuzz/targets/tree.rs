//! `tree` and `trace`. A tree holds every byte, and both accept the same.
#![no_main]

use bistack_fuzz::{describe, on_some_grammar};

macro_rules! check {
    ($parser:expr, $input:expr) => {{
        let (tree, trace) = ($parser.tree($input), $parser.trace($input));
        assert_eq!(
            tree.as_ref().err().map(|own| describe(own, $input)),
            trace.error().map(|own| describe(own, $input))
        );
        assert!(!trace.to_string().is_empty() || $input.is_empty() || tree.is_err());
        if let Ok(tree) = tree {
            let end = tree.root().leaves().filter(|leaf| !leaf.span().is_empty());
            assert_eq!(end.map(|leaf| leaf.text().len()).sum::<usize>(), $input.len(), "{tree}");
            assert!(!tree.to_string().is_empty());
        }
    }};
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| on_some_grammar!(check, data, owning reading_ahead borrowing stateful));
