//! `recover` and `recover_tree`. They find an error just where `parse` does, and the tree holds every byte.
#![no_main]

use bistack_fuzz::{describe, on_some_grammar};

macro_rules! check {
    ($parser:expr, $input:expr) => {{
        let (value, errors) = $parser.recover($input);
        assert_eq!(errors.is_empty(), $parser.parse($input).is_ok());
        assert!(value.is_some() || !errors.is_empty());
        let (tree, more) = $parser.recover_tree($input);
        errors.iter().chain(&more).for_each(|error| _ = describe(error, $input));
        if let Some(tree) = tree {
            assert_eq!(tree.root().leaves().map(|leaf| leaf.span().len()).sum::<usize>(), $input.len(), "{tree}");
        }
    }};
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| on_some_grammar!(check, data, owning reading_ahead borrowing stateful));
