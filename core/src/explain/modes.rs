//! What the scanner can find while it is in one mode.

use crate::grammar::Tables;
use alloc::vec::Vec;
use bistack_formats::ids::{ModeId, PatternId, SymbolId};
use bistack_formats::vocabulary::ModeChange;

pub(super) struct ModeContents {
    /// For each terminal, whether it can be the next token, with no skip before it that leaves the mode.
    pub has_token: Vec<bool>,
    /// The tokens that may leave it, and the names of the skips that may.
    pub leaving_tokens: Vec<SymbolId>,
    pub leaving_skips: Vec<&'static str>,
}

impl ModeContents {
    pub fn of(tables: &Tables<'static>, mode: ModeId) -> Self {
        let vocabulary = &tables.vocabulary;
        let mut contents = ModeContents {
            has_token: alloc::vec![false; tables.table.terminals],
            leaving_tokens: Vec::new(),
            leaving_skips: Vec::new(),
        };

        // The mode itself, and those that skips enter from it.
        let mut reached = alloc::vec![mode];
        let mut visited = 0;
        while let Some(&current) = reached.get(visited) {
            visited += 1;
            for pattern in (0..vocabulary.pattern_count()).map(PatternId::new) {
                let Some((_, name)) = vocabulary.mode_and_name(pattern).filter(|(of, _)| *of == current) else {
                    continue;
                };
                let (entry, hook) = (vocabulary.pattern(pattern), vocabulary.hook(Some(pattern)));
                let by_hook = vocabulary.list(hook.kinds).chain(vocabulary.list(hook.inserts)).map(SymbolId::new);
                for token in by_hook.chain(entry.symbol) {
                    contents.has_token[token.index()] = true;
                    vocabulary.guarded_kinds(token).for_each(|kind| contents.has_token[kind] = true);
                }

                if current == mode && (entry.change == ModeChange::Pop || hook.may_pop) {
                    match entry.symbol {
                        Some(token) => contents.leaving_tokens.push(token),
                        None => contents.leaving_skips.push(name),
                    }
                }
                if entry.symbol.is_none() || hook.may_drop {
                    let declared = if let ModeChange::Push(inner) = entry.change { Some(inner) } else { None };
                    for inner in vocabulary.list(hook.pushes).map(ModeId::new).chain(declared) {
                        if !reached.contains(&inner) {
                            reached.push(inner);
                        }
                    }
                }
            }
        }
        contents
    }
}
